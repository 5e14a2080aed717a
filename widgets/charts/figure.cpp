#include "widgets/charts/figure.h"

#include "engine/core/error.h"
#include "engine/io/system/files.h"
#include "widgets/text.h"

#include <QBuffer>
#include <QClipboard>
#include <QContextMenuEvent>
#include <QFileDialog>
#include <QGuiApplication>
#include <QMenu>
#include <QPainter>
#include <QRegularExpression>
#include <QSvgGenerator>
#include <QToolButton>
#include <QToolTip>

#include <array>
#include <cmath>

namespace firnlight {
namespace {

void drawForExport(const Figure& figure, QPainter& painter)
{
    const Ink ink;
    const QRectF area(QPointF(), figure.exportSize());
    painter.setFont(exportFont());
    painter.setRenderHint(QPainter::Antialiasing);
    painter.fillRect(area, ink.paper);
    figure.draw(painter, area, ink);
}

QByteArray csvCell(const QVariant& cell)
{
    if (cell.typeId() == QMetaType::QString)
        return QByteArray::fromStdString(csvText(cell.toString().toStdString()));
    const double value = cell.toDouble();
    return cell.isValid() && std::isfinite(value) ? QByteArray::number(value, 'g', 9) : QByteArray();
}

QByteArray encode(const Figure& figure, const QString& file)
{
    const QString ending = QFileInfo(file).suffix().toLower();
    if (ending == "csv")
        return toCsv(figure.table());
    if (ending == "svg")
        return toSvg(figure);
    if (ending != "png")
        throw BadInput("cannot-write", file.toStdString() + " has an unknown ending. Use .png, .svg or .csv.");
    QBuffer buffer;
    toImage(figure).save(&buffer, "PNG");
    return buffer.data();
}

void askAndExport(const Figure& figure, QWidget* owner, const QString& ending)
{
    QString name = figure.title().toLower().replace(QRegularExpression("[^\\p{L}\\p{N}]+"), " ").trimmed();
    name = name.isEmpty() ? "figure" : name.replace(' ', '_').left(60);
    QFileDialog dialog(owner, QObject::tr("Export as %1").arg(ending.toUpper()), name + "." + ending,
                       QString("%1 (*.%2)").arg(ending.toUpper(), ending));
    dialog.setAcceptMode(QFileDialog::AcceptSave);
    dialog.setDefaultSuffix(ending);
    if (dialog.exec() != QDialog::Accepted)
        return;
    const QString file = dialog.selectedFiles().value(0);
    try {
        exportFigure(figure, file);
        emit ExportNotices::instance().saved(file);
    } catch (const BadInput& error) {
        emit ExportNotices::instance().failed(error.what());
    }
}

QColor mixed(const QColor& a, const QColor& b, float shareOfB)
{
    return QColor::fromRgbF(std::lerp(a.redF(), b.redF(), shareOfB), std::lerp(a.greenF(), b.greenF(), shareOfB),
                            std::lerp(a.blueF(), b.blueF(), shareOfB));
}

} // namespace

Ink Ink::of(const QPalette& palette)
{
    const QColor paper = palette.color(QPalette::Base), text = palette.color(QPalette::Text);
    return {.paper = paper, .text = text, .faint = mixed(paper, text, 0.62F), .grid = mixed(paper, text, 0.13F)};
}

QFont exportFont()
{
    QFont font = QGuiApplication::font();
    font.setPixelSize(13);
    return font;
}

QImage toImage(const Figure& figure)
{
    QImage image(figure.exportSize() * 2, QImage::Format_RGB32);
    QPainter painter(&image);
    painter.scale(2, 2);
    drawForExport(figure, painter);
    return image;
}

QByteArray toSvg(const Figure& figure)
{
    QBuffer buffer;
    QSvgGenerator generator;
    generator.setOutputDevice(&buffer);
    generator.setResolution(96);
    generator.setSize(figure.exportSize());
    generator.setViewBox(QRect(QPoint(), figure.exportSize()));
    generator.setTitle("Firnlight");
    QPainter painter(&generator);
    drawForExport(figure, painter);
    painter.end();
    return buffer.data();
}

QByteArray toCsv(const FigureTable& table)
{
    QByteArray csv;
    const auto addLine = [&csv](const auto& cells) {
        QByteArrayList line;
        for (const auto& cell : cells)
            line << csvCell(cell);
        csv += line.join(',') + '\n';
    };
    addLine(table.columns);
    for (const QVariantList& row : table.rows)
        addLine(row);
    return csv;
}

void exportFigure(const Figure& figure, const QString& file)
{
    writeFileAtomically(toPath(file), encode(figure, file).toStdString());
}

void addExportActions(QMenu& menu, const Figure& figure, QWidget* owner)
{
    for (const QString ending : {"png", "svg", "csv"})
        menu.addAction(QObject::tr("Export as %1…").arg(ending.toUpper()), owner,
                       [&figure, owner, ending] { askAndExport(figure, owner, ending); });
    menu.addSeparator();
    menu.addAction(QObject::tr("Copy Picture"), owner,
                   [&figure] { QGuiApplication::clipboard()->setImage(toImage(figure)); });
    menu.addAction(QObject::tr("Copy Values"), owner,
                   [&figure] { QGuiApplication::clipboard()->setText(QString::fromUtf8(toCsv(figure.table()))); });
}

ExportNotices& ExportNotices::instance()
{
    static ExportNotices notices;
    return notices;
}

FigureView::FigureView(QWidget* parent)
    : QWidget(parent), m_placeholder(tr("No data")), m_menu(new QMenu(this)), m_exportButton(new QToolButton(this))
{
    setMouseTracking(true);
    setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Expanding);
    addExportActions(*m_menu, *this, this);
    m_exportButton->setText("…");
    m_exportButton->setToolTip(tr("Export or copy"));
    m_exportButton->setAccessibleName(m_exportButton->toolTip());
    m_exportButton->setAutoRaise(true);
    m_exportButton->hide();
    connect(m_exportButton, &QToolButton::clicked, this,
            [this] { m_menu->popup(mapToGlobal(m_exportButton->geometry().bottomLeft())); });
}

void FigureView::setPlaceholder(const QString& text)
{
    m_placeholder = text;
    update();
}

QSize FigureView::sizeHint() const
{
    return QSize(20, 14) * fontMetrics().height();
}

QSize FigureView::minimumSizeHint() const
{
    return QSize(13, 10) * fontMetrics().height();
}

void FigureView::refresh()
{
    setAccessibleName(title());
    m_exportButton->setVisible(!isEmpty());
    update();
}

QFont FigureView::figureFont() const
{
    QFont smaller = font();
    smaller.setPixelSize(qRound(fontInfo().pixelSize() * 0.92));
    return smaller;
}

void FigureView::paintEvent(QPaintEvent*)
{
    const Ink ink = Ink::of(palette());
    QPainter painter(this);
    painter.fillRect(rect(), ink.paper);
    painter.setRenderHint(QPainter::Antialiasing);
    if (isEmpty()) {
        painter.setPen(ink.faint);
        painter.drawText(rect().adjusted(16, 8, -16, -8), Qt::AlignCenter | Qt::TextWordWrap, m_placeholder);
        return;
    }
    painter.setFont(figureFont());
    draw(painter, rect(), ink);
}

void FigureView::resizeEvent(QResizeEvent*)
{
    const int side = fontMetrics().height() + 6;
    m_exportButton->setGeometry(width() - side - 2, 2, side, side);
}

void FigureView::mouseMoveEvent(QMouseEvent* event)
{
    const QString text = isEmpty() ? QString() : describe(event->position());
    if (text.isEmpty())
        QToolTip::hideText();
    else
        QToolTip::showText(event->globalPosition().toPoint(),
                           "<p style='white-space:pre'>" + text.toHtmlEscaped() + "</p>", this);
}

void FigureView::contextMenuEvent(QContextMenuEvent* event)
{
    if (!isEmpty())
        m_menu->popup(event->globalPos());
}

QColor seriesColour(int index)
{
    // After Okabe & Ito (2008), with purple and grey in place of their yellow and black.
    static constexpr std::array<QRgb, 8> colours{0x1f83c4, 0xe0661a, 0x009e73, 0xcc79a7,
                                                 0xe69f00, 0x56b4e9, 0x8d6bd0, 0x8a8f98};
    return colours[static_cast<std::size_t>(index) % colours.size()];
}

} // namespace firnlight
