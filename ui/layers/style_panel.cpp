#include "ui/layers/style_panel.h"

#include "engine/core/text.h"
#include "ui/common/theme.h"
#include "widgets/field_grid.h"
#include "widgets/text.h"

#include <QColorDialog>

namespace firnlight {
namespace {

QPixmap swatchOf(const ColourMap& map)
{
    QImage image(256, 1, QImage::Format_RGB32);
    for (int i = 0; i < image.width(); ++i)
        image.setPixel(i, 0, ColourScale{&map}.atShare((i + 0.5) / 256.0));
    return QPixmap::fromImage(image.scaled(256, 64));
}

QWidget* rowOf(std::initializer_list<QWidget*> parts)
{
    auto* row = new QWidget;
    auto* layout = new QHBoxLayout(row);
    layout->setContentsMargins({});
    layout->setSpacing(4);
    for (QWidget* part : parts)
        layout->addWidget(part, qobject_cast<QCheckBox*>(part) != nullptr ? 0 : 1);
    return row;
}

QLineEdit* numberField(const QString& name)
{
    auto* field = new QLineEdit;
    field->setAccessibleName(name);
    field->setMinimumWidth(3 * field->fontMetrics().height());
    return field;
}

std::optional<double> numberIn(const QLineEdit& field)
{
    return parseNumber(field.text().replace(',', '.').toStdString());
}

void showNumber(QLineEdit& field, std::optional<double> number)
{
    if (!field.isModified())
        field.setText(number ? QString::number(*number, 'g', 7) : QString());
}

QString aboutText(const Layer& layer, const Clock& clock)
{
    QStringList lines{layer.data ? qText(layer.data->description) : layer.problem};
    if (layer.data && layer.data->period && !layer.data->period->isInstant())
        lines << clock.text(*layer.data->period);
    return lines.join('\n');
}

} // namespace

StylePanel::StylePanel(Document& document, std::function<LayerId()> current)
    : m_document(document), m_current(std::move(current)), m_form(new FieldGrid(new QWidget)), m_about(noteLabel())
{
    m_form->setContentsMargins(8, 4, 8, 4);
    m_form->setVerticalSpacing(5);
    addColourRows();
    addRangeRow();
    m_opacity = addSlider("Opacity", &LayerStyle::opacity);
    m_relief = addSlider("Hillshade", &LayerStyle::relief);
    m_form->addRow(QString(), m_contours = makeSwitch("Contours", &LayerStyle::contours));
    m_form->addRow(QString(), m_labels = makeSwitch("Names", &LayerStyle::labels));
    m_albedo = addLightSetting("Albedo", "albedo", {0.0, 1.0}, "0.2; fresh snow is 0.85");
    m_linke = addLightSetting("Linke turbidity", "linke", {1.0, 8.0}, "by elevation; 1 to 8");
    m_about->setTextInteractionFlags(Qt::TextSelectableByMouse);
    m_about->setMinimumWidth(1);
    m_form->addRow(m_about);
    m_form->setRowStretch(m_form->rowCount(), 1);
    setWidget(m_form->parentWidget());
    setWidgetResizable(true);
    setFrameShape(NoFrame);
    setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    connect(&document, &Document::layersChanged, this, &StylePanel::refresh, Qt::QueuedConnection);
    refresh();
}

QSize StylePanel::sizeHint() const
{
    return QSize(18, 14) * fontMetrics().height();
}

void StylePanel::restyle(const QString& undoText, const std::function<void(LayerStyle&)>& change,
                         const QString& gesture)
{
    m_document.changeLayer(
        m_current(), undoText, [&](ProjectLayer& layer) { change(layer.style); }, gesture);
}

QSlider* StylePanel::addSlider(const QString& name, double LayerStyle::*member)
{
    auto* slider = new QSlider(Qt::Horizontal);
    slider->setAccessibleName(name);
    slider->setRange(0, 100);
    slider->setSingleStep(5);
    connect(slider, &QSlider::valueChanged, this, [this, name, member](int percent) {
        restyle(
            "Change " + name, [&](LayerStyle& style) { style.*member = percent / 100.0; }, name);
    });
    connect(slider, &QSlider::sliderReleased, &m_document, &Document::endGesture);
    m_form->addRow(name, slider);
    return slider;
}

QCheckBox* StylePanel::makeSwitch(const QString& name, bool LayerStyle::*member)
{
    auto* box = new QCheckBox(name);
    box->setAccessibleName(name);
    connect(box, &QCheckBox::clicked, this, [this, name, member](bool on) {
        restyle("Switch " + name, [&](LayerStyle& style) { style.*member = on; });
    });
    return box;
}

void StylePanel::addColourRows()
{
    m_colourMap = new QComboBox;
    m_colourMap->setAccessibleName("Colour map");
    const int iconHeight = fontMetrics().height() * 2 / 3;
    m_colourMap->setIconSize(QSize(4 * iconHeight, iconHeight));
    m_colourMap->setMinimumWidth(6 * fontMetrics().height());
    for (const ColourMap& map : colourMaps())
        m_colourMap->addItem(swatchOf(map), map.name);
    connect(m_colourMap, &QComboBox::textActivated, this, [this](const QString& name) {
        restyle("Change Colours", [&](LayerStyle& style) { style.colourMap = name.toStdString(); });
    });
    m_reversed = makeSwitch("Flip", &LayerStyle::reversed);
    m_form->addRow("Colours", m_colourRow = rowOf({m_colourMap, m_reversed}));

    m_colour = new QPushButton("Choose…");
    m_colour->setAccessibleName("Colour");
    connect(m_colour, &QPushButton::clicked, this, [this] {
        const Layer* layer = m_document.layer(m_current());
        if (const QColor chosen = QColorDialog::getColor(layer != nullptr ? layer->colour() : QColor(), this);
            chosen.isValid())
            restyle("Change Colour", [&](LayerStyle& style) { style.colour = chosen.name().toStdString(); });
    });
    m_form->addRow("Colour", m_colour);
}

void StylePanel::addRangeRow()
{
    m_low = numberField("Lowest value");
    m_high = numberField("Highest value");
    for (QLineEdit* field : {m_low, m_high})
        connect(field, &QLineEdit::editingFinished, this, &StylePanel::commitRange);
    m_automatic = new QCheckBox("Auto");
    m_automatic->setAccessibleName("Automatic range");
    connect(m_automatic, &QCheckBox::clicked, this, [this](bool automatic) {
        if (const Layer* layer = m_document.layer(m_current()))
            restyle("Change Range", [automatic, range = layer->colourScale().range](LayerStyle& style) {
                style.range = automatic ? std::nullopt : std::optional(range);
            });
    });
    m_form->addRow("Range", m_rangeRow = rowOf({m_low, m_high, m_automatic}));
}

void StylePanel::commitRange()
{
    if (!m_low->isModified() && !m_high->isModified())
        return;
    const std::optional<double> low = numberIn(*m_low), high = numberIn(*m_high);
    if (!low || !high || *low >= *high) {
        // Kept as typed: the other end may be next.
        m_about->setForegroundRole(QPalette::BrightText);
        return m_about->setText("Give two numbers, the lower one first.");
    }
    m_low->setModified(false);
    m_high->setModified(false);
    restyle("Change Range", [&](LayerStyle& style) { style.range = {*low, *high}; });
    refresh();
}

QLineEdit* StylePanel::addLightSetting(const QString& name, const char* key, ValueRange limits, const QString& usual)
{
    QLineEdit* field = numberField(name);
    field->setPlaceholderText(usual);
    field->setToolTip(name + ": " + usual);
    connect(field, &QLineEdit::editingFinished, this, [=, this] {
        Json light = m_document.extra("light");
        if (!light.is_object())
            light = Json::object();
        light.erase(key);
        if (const std::optional<double> number = numberIn(*field))
            light[key] = std::clamp(*number, limits.low, limits.high);
        if (field->isModified())
            m_document.setExtra("light", light.empty() ? Json() : light, "Change " + name);
        field->setModified(false);
        refresh();
    });
    m_form->addRow(name.section(' ', 0, 0), field);
    return field;
}

void StylePanel::refresh()
{
    const Layer* layer = m_document.layer(m_current());
    const auto is = [&](LayerKind kind) { return layer != nullptr && layer->data && layer->kind == kind; };
    const bool scaled = layer != nullptr && layer->data && layer->isGridded() && !layer->data->green;
    for (const auto& [row, shown] : std::initializer_list<std::pair<QWidget*, bool>>{
             {m_colourRow, scaled},
             {m_rangeRow, scaled},
             {m_colour, is(LayerKind::Vector) || is(LayerKind::Stations)},
             {m_opacity, layer != nullptr && layer->data && !is(LayerKind::Stations)},
             {m_relief, scaled && !is(LayerKind::Dem)},
             {m_contours, is(LayerKind::Dem)},
             {m_labels, is(LayerKind::Stations)},
             {m_albedo, is(LayerKind::LiveSun)},
             {m_linke, is(LayerKind::LiveSun)}})
        m_form->setRowVisible(row, shown);
    m_about->setForegroundRole(QPalette::PlaceholderText);
    m_about->setText(layer != nullptr ? aboutText(*layer, m_document.timeline().clock()) : "Select a layer.");
    if (layer == nullptr)
        return;

    const QSignalBlocker quietOpacity(m_opacity), quietRelief(m_relief);
    const ColourScale scale = layer->colourScale();
    m_about->setToolTip(layer->files.empty() ? QString() : plainToolTip(qPath(layer->files.front())));
    m_colourMap->setCurrentText(scale.map->name);
    m_reversed->setChecked(scale.reversed);
    if (!m_low->hasFocus() && !m_high->hasFocus()) {
        m_low->setModified(false);
        m_high->setModified(false);
    }
    showNumber(*m_low, scale.range.low);
    showNumber(*m_high, scale.range.high);
    m_automatic->setChecked(!layer->style.range);
    m_opacity->setValue(qRound(100.0 * layer->style.opacity));
    m_relief->setValue(qRound(100.0 * layer->style.relief));
    m_contours->setChecked(layer->style.contours);
    m_labels->setChecked(layer->style.labels);
    QPixmap swatch(32, 32);
    swatch.fill(layer->colour());
    m_colour->setIcon(swatch);
    const LightModel model = m_document.sky().lightModel();
    showNumber(*m_albedo, model.albedo.number);
    showNumber(*m_linke, model.clearSky.linke);
}

} // namespace firnlight
