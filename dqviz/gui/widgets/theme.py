"""Light and dark: the colours of widgets, panels and icons all follow one palette."""

from html import escape
from importlib.resources import files
from string import Template

from PySide6.QtCore import QByteArray, Qt
from PySide6.QtGui import QColor, QGuiApplication, QIcon, QPainter, QPalette, QPixmap
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QApplication, QWidget

from dqviz.drawing.canvas.palette import DARK, LIGHT, Palette

_Role = QPalette.ColorRole
_ROLES = {
    "panel": (_Role.Window, _Role.Button, _Role.ToolTipBase, _Role.AlternateBase),
    "background": (_Role.Base, _Role.HighlightedText, _Role.Light),
    "ink": (_Role.WindowText, _Role.Text, _Role.ButtonText, _Role.ToolTipText),
    "muted": (_Role.PlaceholderText,),
    "grid": (_Role.Mid, _Role.Midlight, _Role.Dark),
    "forall": (_Role.Highlight, _Role.Link, _Role.Accent),
}


def system_is_dark() -> bool:
    return QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark


def colours() -> Palette:
    return DARK if QGuiApplication.palette().color(_Role.Base).lightness() < 128 else LIGHT


def apply_theme(*, dark: bool) -> None:
    palette = DARK if dark else LIGHT
    qt_palette = QPalette(QColor(palette["panel"]))
    for colour, roles in _ROLES.items():
        for role in roles:
            qt_palette.setColor(role, QColor(palette[colour]))
    faded = QColor(palette["muted"])
    faded.setAlpha(150)
    for role in _ROLES["ink"]:
        qt_palette.setColor(QPalette.ColorGroup.Disabled, role, faded)
    if QApplication.style().name() != "fusion":
        QApplication.setStyle("Fusion")  # The one style that obeys a palette on every system.
    QApplication.setPalette(qt_palette)


def tint(label: QWidget, role: str) -> None:
    style = f"color: {colours()[role]}"
    if label.styleSheet() != style:
        label.setStyleSheet(style)


def panel_style() -> str:
    palette = colours()
    return f"""
        h1 {{ color: {palette["forall"]}; }} h3 {{ margin: 0 0 6px 0; font-size: large; }}
        h4 {{ margin: 10px 0 2px 0; color: {palette["muted"]}; }}
        p {{ margin: 6px 0; line-height: 112%; }} .lead {{ font-size: large; }}
        a {{ color: {palette["forall"]}; text-decoration: underline; }}
        .formula, .card {{ background-color: {palette["panel"]}; }} .muted, .label {{ color: {palette["muted"]}; }}
        .diff {{ font-family: monospace; font-size: small; white-space: pre-wrap; }} .cell {{ white-space: nowrap; }}
        .added {{ background-color: {palette["exists tint"]}; }}
        .removed {{ background-color: {palette["blame tint"]}; }}
        .label {{ white-space: nowrap; }} .good {{ color: {palette["exists"]}; }} .bad {{ color: {palette["blame"]}; }}
    """


def window_style() -> str:
    roles = {role.replace(" ", "_"): colour for role, colour in colours().items()}
    faint = QColor(roles["line"])
    faint.setAlpha(90)
    sheet = (files("dqviz_resources") / "icons" / "window.qss").read_text()
    return Template(sheet).substitute(roles, faint=faint.name(QColor.NameFormat.HexArgb))


def icon(name: str) -> QIcon:
    svg = (files("dqviz_resources") / "icons" / f"{name}.svg").read_text().replace("currentColor", colours()["ink"])
    renderer, result = QSvgRenderer(QByteArray(svg.encode())), QIcon()
    for side in (20, 40, 128):
        pixmap = QPixmap(side, side)
        pixmap.fill(Qt.GlobalColor.transparent)
        with QPainter(pixmap) as painter:
            renderer.render(painter)
        result.addPixmap(pixmap)
    return result


def plain_tooltip(text: str) -> str:
    """Qt would read a tooltip that looks like HTML as HTML."""
    wrapping = "normal" if len(text) > 70 else "pre"
    return f'<p style="white-space:{wrapping}">{escape(text)}</p>' if text else ""


def plain_mnemonic(text: str) -> str:
    """For menus and tabs, where & marks a shortcut."""
    return text.replace("&", "&&")
