// Turns a job, which the export tool writes, into a QGIS project or a PDF.
#include "app/qgis/print_layout.h"

#include <QJsonArray>
#include <QJsonDocument>
#include <QJsonObject>
#include <QTemporaryDir>

#include <qgsapplication.h>
#include <qgsfillsymbol.h>
#include <qgshillshaderenderer.h>
#include <qgslayertree.h>
#include <qgslinesymbol.h>
#include <qgsmarkersymbol.h>
#include <qgspallabeling.h>
#include <qgsproject.h>
#include <qgsprojectviewsettings.h>
#include <qgsproviderregistry.h>
#include <qgsprovidersublayerdetails.h>
#include <qgsrastercontourrenderer.h>
#include <qgsrasterlayer.h>
#include <qgssinglesymbolrenderer.h>
#include <qgsvectorlayer.h>
#include <qgsvectorlayerlabeling.h>

#include <iostream>

namespace firnlight {
namespace {

constexpr int jobVersion = 1;

[[noreturn]] void refuse(const QString& message)
{
    throw std::runtime_error(message.toStdString());
}

void styleHillshade(QgsRasterLayer& layer, bool overTerrainAlone)
{
    // Under a light 30 degrees high, level ground is mid-grey, which an overlay leaves at the legend's colour.
    auto* renderer = new QgsHillshadeRenderer(layer.dataProvider(), 1, 315.0, 30.0);
    renderer->setZFactor(layer.crs().isGeographic() ? 1.0 / 111320.0 : 1.0);
    layer.setRenderer(renderer);
    layer.setBlendMode(overTerrainAlone ? QPainter::CompositionMode_Multiply : QPainter::CompositionMode_Overlay);
    layer.dataProvider()->setZoomedInResamplingMethod(QgsRasterDataProvider::ResamplingMethod::Cubic);
    layer.dataProvider()->setZoomedOutResamplingMethod(QgsRasterDataProvider::ResamplingMethod::Bilinear);
    layer.setResamplingStage(Qgis::RasterResamplingStage::Provider);
}

void styleContours(QgsRasterLayer& layer, double intervalM)
{
    auto* renderer = new QgsRasterContourRenderer(layer.dataProvider());
    renderer->setContourInterval(intervalM);
    renderer->setContourSymbol(QgsLineSymbol::createSimple({{"color", "70,50,30,150"}, {"width", "0.12"}}));
    layer.setRenderer(renderer);
}

QgsMapLayer* makeRaster(const QJsonObject& entry)
{
    auto* layer = new QgsRasterLayer(entry["source"].toString(), {}, "gdal", QgsRasterLayer::LayerOptions(false));
    if (!layer->isValid())
        return layer;
    layer->setCrs(QgsCoordinateReferenceSystem::fromWkt(entry["crs"].toString()));
    const QString type = entry["type"].toString();
    QDomDocument style;
    QString error;
    if (type == "hillshade")
        styleHillshade(*layer, entry["terrain_alone"].toBool());
    else if (type == "contours")
        styleContours(*layer, entry["interval"].toDouble(100.0));
    else if (style.setContent(entry["style"].toString()))
        layer->importNamedStyle(style, error);
    layer->setCustomProperty(withoutLegendKey, type != "raster");
    return layer;
}

QgsSymbol* symbolFor(QgsWkbTypes::GeometryType geometry, const QString& colour, bool isStation)
{
    if (geometry == QgsWkbTypes::PolygonGeometry)
        return QgsFillSymbol::createSimple({{"style", "no"}, {"outline_color", colour}, {"outline_width", "0.4"}});
    if (geometry == QgsWkbTypes::LineGeometry)
        return QgsLineSymbol::createSimple({{"color", colour}, {"width", "0.4"}});
    return QgsMarkerSymbol::createSimple({{"name", isStation ? "triangle" : "circle"},
                                          {"color", colour},
                                          {"outline_color", "black"},
                                          {"outline_width", "0.25"},
                                          {"size", isStation ? "3.4" : "2"}});
}

void labelByName(QgsVectorLayer& layer)
{
    QgsTextFormat format = QgsTextFormat::fromQFont(QFont("DejaVu Sans", 8));
    format.buffer().setEnabled(true);
    format.buffer().setSize(0.9);
    format.setNamedStyle("Bold");
    QgsPalLayerSettings labels;
    labels.fieldName = "name";
    labels.placement = QgsPalLayerSettings::AroundPoint;
    labels.dist = 2.0;
    labels.setFormat(format);
    layer.setLabeling(new QgsVectorLayerSimpleLabeling(labels));
    layer.setLabelsEnabled(true);
}

/// One for each table and kind of geometry in the file, as QGIS needs.
QList<QgsMapLayer*> makeVectors(const QJsonObject& entry)
{
    QList<QgsMapLayer*> layers;
    const auto parts = QgsProviderRegistry::instance()->querySublayers(entry["source"].toString(),
                                                                       Qgis::SublayerQueryFlag::ResolveGeometryType);
    for (const QgsProviderSublayerDetails& part : parts) {
        if (part.providerKey() != "ogr" || part.wkbType() == QgsWkbTypes::NoGeometry)
            continue;
        auto* layer = new QgsVectorLayer(part.uri(), {}, "ogr", QgsVectorLayer::LayerOptions(false));
        layer->setRenderer(new QgsSingleSymbolRenderer(
            symbolFor(layer->geometryType(), entry["colour"].toString(), entry["type"] == "stations")));
        if (entry["labels"].toBool())
            labelByName(*layer);
        layers << layer;
    }
    return layers;
}

void addLayers(QgsProject& project, const QJsonObject& entry)
{
    const bool isVector = entry["type"] == "shapes" || entry["type"] == "stations";
    const QList<QgsMapLayer*> layers = isVector ? makeVectors(entry) : QList<QgsMapLayer*>{makeRaster(entry)};
    if (layers.isEmpty() || !layers.front()->isValid())
        refuse("QGIS cannot read " + entry["source"].toString() + ". Remove that layer, or convert its file.");
    for (QgsMapLayer* layer : layers) {
        layer->setName(entry["name"].toString());
        layer->setOpacity(entry["opacity"].toDouble(1.0));
        project.addMapLayer(layer, false);
        QgsLayerTreeLayer* node = project.layerTreeRoot()->addLayer(layer);
        node->setItemVisibilityChecked(entry["visible"].toBool(true));
        node->setExpanded(node->isVisible() && !layer->customProperty(withoutLegendKey).toBool());
    }
}

/// The project is written in a staging folder, so its paths are given as they will be once it has been moved.
void respellSourcesOnSaving(QgsProject& project, const QJsonArray& entries)
{
    QObject::connect(&project, &QgsProject::writeMapLayer, [entries](QgsMapLayer* layer, QDomElement& element) {
        const QString source = layer->source();
        for (const QJsonValue entry : entries)
            if (const QString file = entry["source"].toString(); source == file || source.startsWith(file + '|'))
                element.firstChildElement("datasource")
                    .firstChild()
                    .setNodeValue(entry["saved_as"].toString() + source.mid(file.size()));
    });
}

void runJob(const QString& path)
{
    QFile file(path);
    const QJsonObject job =
        file.open(QIODevice::ReadOnly) ? QJsonDocument::fromJson(file.readAll()).object() : QJsonObject();
    if (job["version"].toInt() != jobVersion)
        refuse(path + " is not a job of this version. Use `firnlight-cli export` from the same installation.");
    QgsProject& project = *QgsProject::instance();
    project.setTitle(job["title"].toString());
    project.setCrs(QgsCoordinateReferenceSystem::fromWkt(job["crs"].toString()));
    project.setEllipsoid("EPSG:7030");
    const QJsonArray entries = job["layers"].toArray(), box = job["extent"].toArray();
    for (const QJsonValue entry : entries)
        addLayers(project, entry.toObject());
    const QgsReferencedRectangle extent(
        QgsRectangle(box[0].toDouble(), box[1].toDouble(), box[2].toDouble(), box[3].toDouble()), project.crs());
    project.viewSettings()->setDefaultViewExtent(extent);
    QgsPrintLayout* layout = addPrintLayout(project, extent, job["note"].toString());

    const QString output = job["output"].toString();
    respellSourcesOnSaving(project, entries);
    if (!(job["format"] == "layout" ? exportPdf(*layout, output) : project.write(output)))
        refuse("QGIS could not write " + QFileInfo(output).fileName() + ". Check that the disk has room. " +
               project.error());
}

QJsonArray labelsOf(const QgsMapLayer* layer)
{
    QJsonArray labels;
    if (const auto* shapes = qobject_cast<const QgsVectorLayer*>(layer); shapes && shapes->labelsEnabled()) {
        QgsFeatureIterator features = shapes->getFeatures();
        for (QgsFeature feature; features.nextFeature(feature);)
            labels << feature.attribute(shapes->labeling()->settings().fieldName).toString();
    }
    return labels;
}

/// Prints, as JSON, how QGIS sees a project, or a map that is dragged into it.
void describeProject(const QString& path)
{
    QgsProject& project = *QgsProject::instance();
    if (path.endsWith(".tif"))
        project.addMapLayer(new QgsRasterLayer(path, QFileInfo(path).baseName()));
    else if (!project.read(path))
        refuse("QGIS cannot read " + path + ": " + project.error());
    QJsonArray layers;
    for (const QgsLayerTreeLayer* node : project.layerTreeRoot()->findLayers()) {
        const auto* raster = qobject_cast<QgsRasterLayer*>(node->layer());
        layers << QJsonObject{{"name", node->name()},
                              {"labels", labelsOf(node->layer())},
                              {"valid", node->layer() && node->layer()->isValid()},
                              {"visible", node->isVisible()},
                              {"renderer", raster && raster->renderer() ? raster->renderer()->type() : ""}};
    }
    std::cout << QJsonDocument(QJsonObject{{"title", project.title()}, {"layers", layers}}).toJson().toStdString();
}

} // namespace
} // namespace firnlight

int main(int argc, char** argv)
{
    const bool describing = argc == 3 && std::string(argv[1]) == "--describe";
    if (!describing && (argc != 2 || argv[1][0] == '-')) {
        std::cerr << "Usage: firnlight-qgis JOB.json | --describe FILE\n`firnlight-cli export` runs it for you.\n";
        return 2;
    }
    // Leaves nothing in the user's QGIS profile, and no statistics files beside the user's rasters.
    const QTemporaryDir profile;
    qputenv("QT_QPA_PLATFORM", "offscreen");
    qputenv("GDAL_PAM_ENABLED", "NO");
    qputenv("XDG_CONFIG_HOME", QFile::encodeName(profile.path()));
    qputenv("XDG_RUNTIME_DIR", QFile::encodeName(profile.path()));
    const QgsApplication application(argc, argv, true, profile.path());
    QLocale::setDefault(QLocale::c());
    QgsApplication::initQgis();
    int status = 0;
    try {
        (describing ? firnlight::describeProject : firnlight::runJob)(QFile::decodeName(argv[argc - 1]));
    } catch (const std::exception& error) {
        std::cerr << error.what() << '\n';
        status = 2;
    } catch (const QgsException& error) {
        std::cerr << error.what().toStdString() << '\n';
        status = 2;
    }
    QgsApplication::exitQgis();
    return status;
}
