; Installs relgui for the present user, so that no administrator is needed.
; Give makensis VERSION, BUILT (the folder of the build) and INSTALLER (the file to write).
Target amd64-unicode
!include MUI2.nsh

!define UNINSTALL_KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\relgui"
!define WINDOW "$INSTDIR\relgui-window.exe"
!define MUI_ICON "${BUILT}/relgui.ico"
!define MUI_UNICON "${BUILT}/relgui.ico"
!define MUI_FINISHPAGE_RUN "${WINDOW}"

Name "relgui ${VERSION}"
OutFile "${INSTALLER}"
InstallDir "$LOCALAPPDATA\Programs\relgui"
RequestExecutionLevel user
ManifestDPIAware true
SetCompressor /SOLID lzma

!insertmacro MUI_PAGE_WELCOME
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

; Only what was installed goes: a model that was saved in this folder stays.
!macro RemoveProgram
    retry:
    ClearErrors
    Delete "${WINDOW}"
    Delete "$INSTDIR\relgui.exe"
    IfErrors 0 removed
    MessageBox MB_RETRYCANCEL "relgui is running. Close it, and try again." /SD IDCANCEL IDRETRY retry
    Abort
    removed:
    RMDir /r "$INSTDIR\_internal"
    Delete "$INSTDIR\LICENCES.txt"
!macroend

!macro RefreshExplorer
    System::Call "shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)"
!macroend

Section
    !insertmacro RemoveProgram
    SetOutPath "$INSTDIR"
    File /r "${BUILT}/relgui/*"
    WriteUninstaller "$INSTDIR\uninstall.exe"
    SetOutPath "$DOCUMENTS"
    CreateShortcut "$SMPROGRAMS\relgui.lnk" "${WINDOW}"

    WriteRegStr HKCU "Software\Classes\.relgui" "" "relgui.model"
    WriteRegStr HKCU "Software\Classes\relgui.model" "" "relgui model"
    WriteRegStr HKCU "Software\Classes\relgui.model\DefaultIcon" "" '"${WINDOW}",0'
    WriteRegStr HKCU "Software\Classes\relgui.model\shell\open\command" "" '"${WINDOW}" "%1"'
    WriteRegStr HKCU "${UNINSTALL_KEY}" DisplayName "relgui"
    WriteRegStr HKCU "${UNINSTALL_KEY}" DisplayVersion "${VERSION}"
    WriteRegStr HKCU "${UNINSTALL_KEY}" DisplayIcon "${WINDOW}"
    WriteRegStr HKCU "${UNINSTALL_KEY}" Publisher "The relgui authors"
    WriteRegStr HKCU "${UNINSTALL_KEY}" UninstallString '"$INSTDIR\uninstall.exe"'
    WriteRegDWORD HKCU "${UNINSTALL_KEY}" NoModify 1
    WriteRegDWORD HKCU "${UNINSTALL_KEY}" NoRepair 1
    !insertmacro RefreshExplorer
SectionEnd

Section Uninstall
    !insertmacro RemoveProgram
    Delete "$INSTDIR\uninstall.exe"
    RMDir "$INSTDIR"
    Delete "$SMPROGRAMS\relgui.lnk"
    DeleteRegKey HKCU "Software\Classes\.relgui"
    DeleteRegKey HKCU "Software\Classes\relgui.model"
    DeleteRegKey HKCU "${UNINSTALL_KEY}"
    !insertmacro RefreshExplorer
SectionEnd
