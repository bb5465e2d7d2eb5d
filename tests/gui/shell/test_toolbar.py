from PySide6.QtCore import Qt

from relgui.gui.main_window import MainWindow


def test_the_toolbar_keeps_room_for_all_its_buttons_when_the_kind_of_model_changes(qtbot):
    window = MainWindow()
    qtbot.addWidget(window)
    window.resize(1600, 700)
    window.show()
    bar = window.menuBar().cornerWidget(Qt.Corner.TopRightCorner)
    widths = []
    for start in (window.files.new_block_system, window.files.new_diagram):
        start()
        qtbot.wait(20)
        qtbot.waitUntil(lambda: bar.width() == bar.sizeHint().width())
        widths.append(bar.width())
    assert widths[0] < widths[1]
