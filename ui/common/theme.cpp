#include "ui/common/theme.h"

#include "widgets/icons.h"

#include <QFontDatabase>
#include <QProxyStyle>
#include <QStyleOption>
#include <QToolTip>

namespace firnlight {
namespace {

bool systemIsDark = false;
double usualPointSize = 0.0;

QColor faded(QColor colour, double opacity)
{
    colour.setAlphaF(static_cast<float>(opacity));
    return colour;
}

QPalette paletteOf(bool dark)
{
    const auto pick = [dark](const char* onLight, const char* onDark) { return QColor(dark ? onDark : onLight); };
    QPalette palette(pick("#fdfdfe", "#3a3f49"), pick("#f3f4f7", "#262a31"));
    const QColor text = pick("#1c2028", "#e4e7ec"), faint = pick("#626a78", "#a0a8b5");
    for (const auto role : {QPalette::WindowText, QPalette::Text, QPalette::ButtonText, QPalette::ToolTipText}) {
        palette.setColor(role, text);
        palette.setColor(QPalette::Disabled, role, pick("#a4aab5", "#6b727e"));
    }
    palette.setColor(QPalette::PlaceholderText, faint);
    palette.setColor(QPalette::Base, pick("#ffffff", "#1d2026"));
    palette.setColor(QPalette::AlternateBase, pick("#f6f7f9", "#23272e"));
    palette.setColor(QPalette::ToolTipBase, pick("#ffffff", "#3a3f49"));
    palette.setColor(QPalette::Light, pick("#ffffff", "#4a505c"));
    palette.setColor(QPalette::Midlight, pick("#e2e5ea", "#333842"));
    palette.setColor(QPalette::Mid, pick("#c9ced7", "#4a505c"));
    palette.setColor(QPalette::Dark, pick("#a4aab5", "#16181d"));
    palette.setColor(QPalette::Highlight, pick("#2563c9", "#3b78dc"));
    palette.setColor(QPalette::HighlightedText, Qt::white);
    palette.setColor(QPalette::Link, pick("#2563c9", "#82b1ff"));
    palette.setColor(QPalette::BrightText, pick("#c0271d", "#ff8d85")); // our colour for problems
    return palette;
}

/// Fusion without its gradients and grips.
class FlatStyle final : public QProxyStyle {
public:
    FlatStyle() : QProxyStyle("Fusion") {}

    void drawPrimitive(PrimitiveElement element, const QStyleOption* option, QPainter* painter,
                       const QWidget* widget) const override
    {
        if (element == PE_PanelButtonCommand || element == PE_PanelButtonTool)
            drawButton(*option, *painter, element == PE_PanelButtonTool && option->state.testFlag(State_AutoRaise));
        else if (element == PE_IndicatorCheckBox || element == PE_IndicatorItemViewItemCheck)
            drawTickBox(*option, *painter);
        else if (element != PE_IndicatorDockWidgetResizeHandle && element != PE_FrameStatusBarItem)
            QProxyStyle::drawPrimitive(element, option, painter, widget);
    }

    void drawControl(ControlElement element, const QStyleOption* option, QPainter* painter,
                     const QWidget* widget) const override
    {
        if (element == CE_ToolBar) {
            painter->fillRect(option->rect.adjusted(0, option->rect.height() - 1, 0, 0), option->palette.mid());
        } else if (element == CE_PushButtonLabel && isAccented(*option)) {
            QStyleOptionButton label = *qstyleoption_cast<const QStyleOptionButton*>(option);
            label.palette.setColor(QPalette::ButtonText, Qt::white);
            QProxyStyle::drawControl(element, &label, painter, widget);
        } else if (element == CE_DockWidgetTitle) {
            painter->save();
            QFont font = painter->font();
            font.setWeight(QFont::DemiBold);
            painter->setFont(font);
            QProxyStyle::drawControl(element, option, painter, widget);
            painter->restore();
        } else if (element != CE_Splitter) {
            QProxyStyle::drawControl(element, option, painter, widget);
        }
    }

    QIcon standardIcon(StandardPixmap icon, const QStyleOption* option, const QWidget* widget) const override
    {
        if (icon == SP_TitleBarCloseButton || icon == SP_DockWidgetCloseButton || icon == SP_TitleBarNormalButton)
            return themedIcon(icon == SP_TitleBarNormalButton ? "float" : "close");
        return QProxyStyle::standardIcon(icon, option, widget);
    }

    int styleHint(StyleHint hint, const QStyleOption* option, const QWidget* widget,
                  QStyleHintReturn* data) const override
    {
        if (hint == SH_DialogButtonBox_ButtonsHaveIcons || hint == SH_DockWidget_ButtonsHaveFrame ||
            hint == SH_EtchDisabledText)
            return 0;
        if (hint == SH_Slider_AbsoluteSetButtons)
            return Qt::LeftButton;
        return QProxyStyle::styleHint(hint, option, widget, data);
    }

private:
    static bool isAccented(const QStyleOption& option)
    {
        const auto* button = qstyleoption_cast<const QStyleOptionButton*>(&option);
        return button != nullptr && button->features.testFlag(QStyleOptionButton::DefaultButton) &&
               option.state.testFlag(State_Enabled);
    }

    static void drawButton(const QStyleOption& option, QPainter& painter, bool flat)
    {
        const QPalette& palette = option.palette;
        const QRectF box = QRectF(option.rect).adjusted(0.5, 0.5, -0.5, -0.5);
        const bool focused = option.state.testFlags(State_HasFocus | State_KeyboardFocusChange);
        painter.save();
        painter.setRenderHint(QPainter::Antialiasing);
        painter.setPen(focused || isAccented(option) ? palette.highlight().color()
                       : flat                        ? Qt::transparent
                                                     : palette.mid().color());
        painter.setBrush(isAccented(option) ? palette.highlight() : flat ? QBrush() : palette.button());
        painter.drawRoundedRect(box, 4.0, 4.0);
        painter.setPen(Qt::NoPen);
        if (option.state.testFlag(State_On))
            painter.setBrush(faded(palette.highlight().color(), 0.22));
        else if (option.state.testFlag(State_Sunken) || option.state.testFlags(State_MouseOver | State_Enabled))
            painter.setBrush(faded(palette.text().color(), option.state.testFlag(State_Sunken) ? 0.16 : 0.07));
        else
            painter.setBrush(Qt::NoBrush);
        painter.drawRoundedRect(box, 4.0, 4.0);
        painter.restore();
    }

    static void drawTickBox(const QStyleOption& option, QPainter& painter)
    {
        const bool on = option.state.testFlag(State_On);
        const QRectF box = QRectF(option.rect).adjusted(0.5, 0.5, -0.5, -0.5);
        painter.save();
        painter.setRenderHint(QPainter::Antialiasing);
        painter.setOpacity(option.state.testFlag(State_Enabled) ? 1.0 : 0.4);
        painter.setPen(on ? option.palette.highlight().color() : option.palette.placeholderText().color());
        painter.setBrush(on ? option.palette.highlight() : option.palette.base());
        painter.drawRoundedRect(box, 3.0, 3.0);
        painter.translate(box.topLeft());
        painter.scale(box.width(), box.height());
        painter.setPen(QPen(Qt::white, 0.14, Qt::SolidLine, Qt::RoundCap, Qt::RoundJoin));
        if (on)
            painter.drawPolyline(QPolygonF({{0.24, 0.53}, {0.43, 0.72}, {0.77, 0.3}}));
        painter.restore();
    }
};

void applyTheme(Theme theme)
{
    const QPalette palette = paletteOf(theme == Theme::Dark || (theme == Theme::System && systemIsDark));
    QApplication::setPalette(palette);
    QToolTip::setPalette(palette);
}

QLabel* plainLabel(const QString& text, QPalette::ColorRole role)
{
    auto* label = new QLabel;
    label->setTextFormat(Qt::PlainText);
    label->setText(text);
    label->setForegroundRole(role);
    label->setWordWrap(role != QPalette::WindowText);
    return label;
}

} // namespace

void startTheme()
{
    if (usualPointSize > 0.0)
        return;
    systemIsDark = QApplication::palette().window().color().lightness() < 128;
    QApplication::setStyle(new FlatStyle);
    // DejaVu Sans is what a system without a chosen font falls back on, and it is too wide for a dense window.
    if (QFontInfo(QApplication::font()).family() == "DejaVu Sans" && QFontDatabase::hasFamily("Inter"))
        QApplication::setFont(QFont("Inter", QApplication::font().pointSize()));
    usualPointSize = QFontInfo(QApplication::font()).pointSizeF();
    applyTheme(savedTheme());
}

Theme savedTheme()
{
    return static_cast<Theme>(std::clamp(QSettings().value("theme").toInt(), 0, 2));
}

void setTheme(Theme theme)
{
    QSettings().setValue("theme", static_cast<int>(theme));
    applyTheme(theme);
}

void scaleFont(double factor)
{
    QFont font = QApplication::font();
    font.setPointSizeF(usualPointSize * factor);
    QApplication::setFont(font);
}

QLabel* headingLabel(const QString& text, double scale)
{
    QLabel* label = plainLabel(text, QPalette::WindowText);
    QFont font;
    font.setWeight(QFont::DemiBold);
    if (scale != 1.0)
        font.setPointSizeF(label->font().pointSizeF() * scale);
    label->setFont(font);
    return label;
}

QLabel* noteLabel(const QString& text)
{
    return plainLabel(text, QPalette::PlaceholderText);
}

QLabel* problemLabel()
{
    return plainLabel({}, QPalette::BrightText);
}

} // namespace firnlight
