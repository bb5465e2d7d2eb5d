import pytest

import relgui
from relgui.gui.document import Document
from relgui.gui.editors.blocks.editor import BlockEditor
from relgui.model.elements import System


@pytest.fixture
def editor(qtbot):
    editor = BlockEditor(Document(relgui.Model(system=System(fails_while_down=True))))
    for widget in (editor, editor.inspector, editor.block_palette, editor.equipment):
        qtbot.addWidget(widget)
    editor.resize(1000, 600)
    editor.show()
    return editor
