"""A form for the table of options."""

from collections.abc import Callable
from dataclasses import Field, fields
from typing import Any

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QCheckBox, QComboBox, QDialogButtonBox, QDoubleSpinBox, QFormLayout, QTabWidget, QWidget

from dqviz.gui.widgets.dialogs import Button, dialog, label, resize_within_screen, scrolling
from dqviz.options import Options

_Control = QCheckBox | QComboBox | QDoubleSpinBox
_AROUND_A_PAGE = QSize(50, 100)  # Margins, tabs and buttons.
_NOTES = {
    "Preprocessing": "A change here reads the formula anew.",
    "Localization": "A change here redoes the automatic steps, back to the last manual one.",
    "Solver": "A change here holds for the next solve.",
}


def edit_options(parent: QWidget, options: Options, chosen: Callable[[Options], object]) -> None:
    tabs, forms, controls = QTabWidget(), {}, {}
    for group, note in _NOTES.items():
        page = QWidget()
        forms[group] = QFormLayout(page)
        forms[group].addRow(label(note))
        tabs.addTab(scrolling(page), group)
    tabs.setCurrentIndex(1)
    for option in fields(Options):
        control = controls[option.name] = _control(option)
        if isinstance(control, QCheckBox):
            forms[option.metadata["group"]].addRow(control)
        else:
            forms[option.metadata["group"]].addRow(option.metadata["help"], control)

    def show(shown: Options) -> None:
        for name, control in controls.items():
            _set(control, getattr(shown, name))

    show(options)
    window = dialog(
        parent, "Options", tabs, accepted=lambda: chosen(Options().changed({n: _get(c) for n, c in controls.items()}))
    )
    needed = [form.sizeHint() for form in forms.values()]
    width, height = max(size.width() for size in needed), max(size.height() for size in needed)
    resize_within_screen(window, width + _AROUND_A_PAGE.width(), height + _AROUND_A_PAGE.height())
    window.findChildren(QDialogButtonBox)[0].addButton(Button.RestoreDefaults).clicked.connect(lambda: show(Options()))


def _control(option: Field[Any]) -> _Control:
    control: _Control
    if option.type is bool:
        control = QCheckBox(option.metadata["help"])
    elif option.metadata["choices"]:
        control = QComboBox()
        control.addItems(option.metadata["choices"])
    else:
        control = QDoubleSpinBox(decimals=0 if option.type is int else 2, maximum=option.metadata["most"])
    control.setObjectName(option.name)
    control.setAccessibleName(option.metadata["help"])
    return control


def _set(control: _Control, value: Any) -> None:
    if isinstance(control, QCheckBox):
        control.setChecked(value)
    elif isinstance(control, QComboBox):
        control.setCurrentText(value)
    else:
        control.setValue(value)


def _get(control: _Control) -> object:
    if isinstance(control, QCheckBox):
        return control.isChecked()
    return control.currentText() if isinstance(control, QComboBox) else control.value()
