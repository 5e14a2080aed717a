#include "app/qgis/print_layout.h"

#include <qgslayertree.h>
#include <qgslayoutexporter.h>
#include <qgslayoutitemlabel.h>
#include <qgslayoutitemlegend.h>
#include <qgslayoutitemmap.h>
#include <qgslayoutitemmapgrid.h>
#include <qgslayoutitempage.h>
#include <qgslayoutitempicture.h>
#include <qgslayoutitemscalebar.h>
#include <qgslayoutmanager.h>
#include <qgslayoutpagecollection.h>
#include <qgsmaplayerlegend.h>
#include <qgsprintlayout.h>
#include <qgsproject.h>
#include <qgsrasterlayer.h>
#include <qgsreferencedgeometry.h>

#include <optional>

// Lengths are millimetres on the page.
namespace firnlight {
namespace {

/// Where things go on an A4 page; the legend has the column to the right of the map.
struct Page {
    QgsLayoutItemPage::Orientation orientation;
    QRectF mapRoom;
    double right;
};

const Page landscape{QgsLayoutItemPage::Landscape, {18.0, 32.0, 200.0, 162.0}, 287.0};
const Page portrait{QgsLayoutItemPage::Portrait, {16.0, 32.0, 134.0, 248.0}, 204.0};

/// A layout evaluates what stands between "[%" and "%]", and "$CURRENT_DATE". An invisible word joiner stops both.
QString literal(QString text)
{
    const QChar joiner(0x2060);
    return text.replace("[%", QString("[") + joiner + "%").replace("$CURRENT", QString("$") + joiner + "CURRENT");
}

QFont fontOf(double points, bool bold = false)
{
    QFont font("DejaVu Sans");
    font.setPointSizeF(points);
    font.setBold(bold);
    return font;
}

template <class Item>
Item* addItem(QgsLayout& layout, const QRectF& place)
{
    auto* item = new Item(&layout);
    layout.addLayoutItem(item);
    item->attemptSetSceneRect(place);
    return item;
}

void addLabel(QgsLayout& layout, const QString& text, const QRectF& place, const QFont& font)
{
    auto* label = addItem<QgsLayoutItemLabel>(layout, place);
    label->setText(literal(text));
    label->setFont(font);
}

QgsRectangle extentIn(const QgsCoordinateReferenceSystem& crs, const QgsReferencedRectangle& extent)
{
    return QgsCoordinateTransform(extent.crs(), crs, QgsCoordinateTransformContext()).transformBoundingBox(extent);
}

/// A map in degrees is stretched, and no scale bar is true on it; so it is printed in its UTM or UPS zone.
QgsCoordinateReferenceSystem crsForPrint(const QgsReferencedRectangle& extent)
{
    if (!extent.crs().isGeographic() || extent.width() > 20.0)
        return extent.crs();
    const QgsPointXY centre = extent.center();
    const int zone = static_cast<int>(std::floor((centre.x() + 540.0) / 6.0)) % 60 + 1;
    const bool polar = std::abs(centre.y()) > 84.0;
    return QgsCoordinateReferenceSystem::fromEpsgId((centre.y() < 0.0 ? 32700 : 32600) + (polar ? 61 : zone));
}

double graticuleStepDeg(double spanDeg)
{
    for (const double minutes : {0.25, 0.5, 1.0, 2.0, 5.0, 10.0, 15.0, 30.0, 60.0, 120.0, 300.0, 600.0, 1800.0})
        if (spanDeg * 60.0 / minutes <= 5.5)
            return minutes / 60.0;
    return 60.0;
}

void addGraticule(QgsLayoutItemMap& map)
{
    using Grid = QgsLayoutItemMapGrid;
    const QgsCoordinateReferenceSystem lonLat("EPSG:4326");
    const QgsRectangle span = extentIn(lonLat, {map.extent(), map.crs()});
    Grid& grid = *map.grid();
    grid.setEnabled(true);
    grid.setCrs(lonLat);
    grid.setIntervalX(graticuleStepDeg(span.width()));
    grid.setIntervalY(graticuleStepDeg(span.height()));
    grid.setGridLineColor(QColor(170, 170, 170));
    grid.setGridLineWidth(0.18);
    grid.setAnnotationEnabled(true);
    const bool needsSeconds = std::min(grid.intervalX(), grid.intervalY()) < 0.9 / 60.0;
    grid.setAnnotationFormat(needsSeconds ? Grid::DegreeMinuteSecondPadded : Grid::DegreeMinutePadded);
    grid.setAnnotationPrecision(0);
    grid.setAnnotationTextFormat(QgsTextFormat::fromQFont(fontOf(8)));
    grid.setAnnotationDisplay(Grid::LatitudeOnly, Grid::Left);
    grid.setAnnotationDirection(Grid::Vertical, Grid::Left);
    grid.setAnnotationDisplay(Grid::LongitudeOnly, Grid::Bottom);
    grid.setAnnotationDisplay(Grid::HideAll, Grid::Top);
    grid.setAnnotationDisplay(Grid::HideAll, Grid::Right);
    map.updateBoundingRect();
}

QgsLayoutItemMap* addMap(QgsLayout& layout, const QgsReferencedRectangle& shown, const QRectF& mapRoom)
{
    const QSizeF size = QSizeF(shown.width(), shown.height()).scaled(mapRoom.size(), Qt::KeepAspectRatio);
    auto* map = addItem<QgsLayoutItemMap>(layout, {mapRoom.topLeft(), size.expandedTo({60.0, 60.0})});
    map->setCrs(shown.crs());
    map->zoomToExtent(shown);
    map->setFrameEnabled(true);
    layout.setReferenceMap(map);
    addGraticule(*map);
    return map;
}

/// Breaks a name at its blanks, or anywhere if it has none, so that the legend keeps to its column.
QString wrapped(QString text, int letters)
{
    for (int start = 0; text.size() - start > letters;) {
        const int blank = text.lastIndexOf(' ', start + letters), end = blank > start ? blank : start + letters;
        text.replace(end, blank > start ? 1 : 0, '\n');
        start = end + 1;
    }
    return text;
}

/// Lists the layers that can be seen: shapes, and the rasters down to the first opaque one.
void addLegend(QgsLayout& layout, QgsLayoutItemMap* map, const QRectF& place)
{
    auto* legend = addItem<QgsLayoutItemLegend>(layout, place);
    legend->setLinkedMap(map);
    legend->setAutoUpdateModel(false);
    legend->setBoxSpace(0.0);
    legend->setBackgroundEnabled(false);
    legend->setStyleFont(QgsLegendStyle::Subgroup, fontOf(9, true));
    legend->setStyleFont(QgsLegendStyle::SymbolLabel, fontOf(9));
    QgsLayerTree& tree = *legend->model()->rootGroup();
    std::optional<QgsRectangle> covered;
    for (QgsLayerTreeLayer* node : tree.findLayers()) {
        const auto* raster = qobject_cast<QgsRasterLayer*>(node->layer());
        const QgsRectangle area = raster ? extentIn(map->crs(), {raster->extent(), raster->crs()}) : QgsRectangle();
        const bool hidden = raster && covered && covered->buffered(1.0).contains(area.intersect(map->extent()));
        if (!node->isVisible() || hidden || node->layer()->customProperty(withoutLegendKey).toBool()) {
            tree.removeChildNode(node);
            continue;
        }
        node->setCustomProperty("legend/title-label",
                                literal(wrapped(node->name(), static_cast<int>(place.width() / 2.3))));
        // A raster's first entry is the name of its band.
        if (const int entries = legend->model()->layerOriginalLegendNodes(node).size(); raster && entries > 1) {
            QgsMapLayerLegendUtils::setLegendNodeOrder(node, {entries - 1});
            QgsMapLayerLegendUtils::setLegendNodeSymbolSize(node, entries - 1, {7.0, covered ? 15.0 : 36.0});
        }
        legend->model()->refreshLayerLegend(node);
        if (raster && raster->opacity() >= 1.0 && !covered)
            covered = area;
    }
    legend->adjustBoxSize();
}

void addScaleAndNorth(QgsLayout& layout, QgsLayoutItemMap* map, QPointF bottomLeft)
{
    auto* arrow = addItem<QgsLayoutItemPicture>(layout, {bottomLeft - QPointF(0.0, 34.0), QSizeF(12.0, 12.0)});
    arrow->setPicturePath(":/images/north_arrows/layout_default_north_arrow.svg");
    arrow->setLinkedMap(map);
    arrow->setNorthMode(QgsLayoutItemPicture::TrueNorth);
    addLabel(layout, "True north", {bottomLeft + QPointF(13.0, -29.0), QSizeF(30.0, 5.0)}, fontOf(8));

    auto* bar = addItem<QgsLayoutItemScaleBar>(layout, {bottomLeft - QPointF(0.0, 16.0), QSizeF(55.0, 12.0)});
    bar->setLinkedMap(map);
    bar->setStyle("Single Box");
    bar->setTextFormat(QgsTextFormat::fromQFont(fontOf(8)));
    const bool kilometres = map->scale() > 60000.0;
    bar->setUnits(kilometres ? QgsUnitTypes::DistanceKilometers : QgsUnitTypes::DistanceMeters);
    bar->setUnitLabel(kilometres ? "km" : "m");
    bar->setNumberOfSegmentsLeft(0);
    bar->setNumberOfSegments(2);
    const double most = 17.0 * map->scale() / (kilometres ? 1e6 : 1e3),
                 decade = std::pow(10.0, std::floor(std::log10(most)));
    bar->setUnitsPerSegment(decade * (most >= 5.0 * decade ? 5.0 : most >= 2.0 * decade ? 2.0 : 1.0));
    bar->setHeight(2.0);
    bar->setLabelBarSpace(1.5);
    bar->resizeToMinimumWidth();
}

} // namespace

QgsPrintLayout* addPrintLayout(QgsProject& project, const QgsReferencedRectangle& extent, const QString& note)
{
    auto* layout = new QgsPrintLayout(&project);
    layout->initializeDefaults();
    layout->setName("Firnlight map");
    project.layoutManager()->addLayout(layout);
    const QgsCoordinateReferenceSystem crs = crsForPrint(extent);
    const QgsRectangle shown = extentIn(crs, extent);
    const auto& [orientation, mapRoom, pageRight] = shown.width() < 0.8 * shown.height() ? portrait : landscape;
    layout->pageCollection()->page(0)->setPageSize("A4", orientation);
    layout->pageCollection()->reflow();
    QgsLayoutItemMap* map = addMap(*layout, {shown, crs}, mapRoom);
    const double width = pageRight - mapRoom.left(), column = mapRoom.left() + map->rect().width() + 8.0;
    addLabel(*layout, project.title(), {mapRoom.left(), 12.0, width, 10.0},
             fontOf(project.title().size() > width / 4.5 ? 11 : 18, true));
    addLabel(*layout, crs.authid().isEmpty() ? note : note + " · " + crs.description(),
             {mapRoom.left(), 22.5, width, 6.0}, fontOf(9));
    addLegend(*layout, map, {column, mapRoom.top(), pageRight - column, 100.0});
    addScaleAndNorth(*layout, map, {column, std::max(mapRoom.top() + map->rect().height(), 170.0) + 4.0});
    return layout;
}

bool exportPdf(QgsPrintLayout& layout, const QString& file)
{
    QgsLayoutExporter::PdfExportSettings settings;
    settings.dpi = 250.0;
    settings.appendGeoreference = false;
    settings.exportMetadata = false;
    settings.textRenderFormat = Qgis::TextRenderFormat::AlwaysText;
    return QgsLayoutExporter(&layout).exportToPdf(file, settings) == QgsLayoutExporter::Success;
}

} // namespace firnlight
