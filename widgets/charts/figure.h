#pragma once

#include <QColor>
#include <QStringList>
#include <QVariant>
#include <QWidget>

#include <vector>

class QMenu;
class QToolButton;

namespace firnlight {

/// Rows of cells. A cell holds text (QString) or a number; NaN and an empty QVariant are missing values.
struct FigureTable {
    QStringList columns;
    std::vector<QVariantList> rows;
};

/// The colours of all that is not data. Exports always use the default ones.
struct Ink {
    QColor paper{255, 255, 255};
    QColor text{32, 35, 40};
    QColor faint{105, 110, 118};
    QColor grid{226, 228, 232};

    [[nodiscard]] static Ink of(const QPalette& palette);
};

/// Anything that can be exported as a picture and as the numbers behind it.
class Figure {
public:
    virtual ~Figure() = default;
    virtual void draw(QPainter& painter, const QRectF& area, const Ink& ink) const = 0;
    [[nodiscard]] virtual FigureTable table() const = 0;
    [[nodiscard]] virtual QString title() const = 0;
    [[nodiscard]] virtual QSize exportSize() const { return {720, 420}; }
};

/// The font of all exports, whatever the screen's is.
[[nodiscard]] QFont exportFont();
/// At twice the export size, for print.
[[nodiscard]] QImage toImage(const Figure& figure);
[[nodiscard]] QByteArray toSvg(const Figure& figure);
[[nodiscard]] QByteArray toCsv(const FigureTable& table);
/// PNG, SVG or CSV, by the file's ending. Throws BadInput.
void exportFigure(const Figure& figure, const QString& file);
/// Adds the entries that copy and export the figure, which must live as long as `owner`.
void addExportActions(QMenu& menu, const Figure& figure, QWidget* owner);

/// Tells the application how each export from a figure's menu ended.
class ExportNotices : public QObject {
    Q_OBJECT
public:
    [[nodiscard]] static ExportNotices& instance();

signals:
    void saved(const QString& file);
    void failed(const QString& message);
};

/// A figure on screen, in the theme's colours, with an export button, a context menu and a readout.
class FigureView : public QWidget, public Figure {
    Q_OBJECT
public:
    explicit FigureView(QWidget* parent = nullptr);
    /// Shown in place of the figure while it has no data.
    void setPlaceholder(const QString& text);
    [[nodiscard]] virtual bool isEmpty() const = 0;
    /// Plain text on the data under a point of the widget; empty if there is none.
    [[nodiscard]] virtual QString describe(QPointF point) const = 0;
    [[nodiscard]] QSize sizeHint() const override;
    [[nodiscard]] QSize minimumSizeHint() const override;

protected:
    /// To be called whenever the data has changed.
    void refresh();
    /// The font that the figure has on screen.
    [[nodiscard]] QFont figureFont() const;
    void paintEvent(QPaintEvent* event) override;
    void resizeEvent(QResizeEvent* event) override;
    void mouseMoveEvent(QMouseEvent* event) override;
    void contextMenuEvent(QContextMenuEvent* event) override;

private:
    QString m_placeholder;
    QMenu* m_menu;
    QToolButton* m_exportButton;
};

/// Colours that stay apart for colour-blind readers, on light and dark paper; they repeat after eight.
[[nodiscard]] QColor seriesColour(int index);

/// The colours that the parts of sunlight have in every chart.
inline constexpr QColor directColour{240, 165, 30};
inline constexpr QColor diffuseColour{86, 170, 228};
inline constexpr QColor reflectedColour{20, 158, 115};

} // namespace firnlight
