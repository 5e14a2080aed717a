#include "ui/files/layer_files.h"

#include "engine/io/results/geotiff.h"
#include "engine/io/stations/station_file.h"
#include "engine/io/vectors/outline_file.h"
#include "ui/common/file_dialogs.h"
#include "widgets/text.h"
#include "widgets/worker.h"

#include <QTemporaryDir>

namespace firnlight {
namespace {

using Writer = std::function<void(const Path&, const Progress&)>;

bool isThere(const Path& file)
{
    std::error_code unreadable;
    return std::filesystem::exists(file, unreadable);
}

/// `files` as they would lie if the folder `from` had become `to`.
std::vector<Path> movedAlong(std::vector<Path> files, const Path& from, const Path& to)
{
    for (Path& file : files)
        if (!isThere(file))
            file = (to / file.lexically_relative(from)).lexically_normal();
    return files;
}

using Shown = std::optional<std::pair<PyramidPtr, Interval>>;

Writer rasterWriter(const Document& document, const Layer& layer, const Shown& shown)
{
    const PyramidPtr values = shown ? shown->first : document.valuesOf(layer.id);
    if (!values || layer.data->green)
        return {};
    MapInfo info{layer.data->quantity, layer.name, layer.data->unit, layer.data->period};
    if (shown)
        info.period = shown->second;
    else if (layer.kind == LayerKind::LiveSun)
        info.period = {document.timeline().time(), document.timeline().time()};
    else if (const ProductPtr& product = layer.data->product)
        info.period = product->steps()[*stepAt(*product, document.timeline().time())].interval;
    return [raster = levelOf(values, 1), info](const Path& file, const Progress& progress) {
        GeoTiffWriter writer(file, raster->georef(), info);
        for (const Window& piece : raster->georef().bounds().cut(2048, 2048)) {
            progress.throwIfCancelled();
            writer.write(raster->read(piece), piece.col, piece.row);
        }
        writer.finish();
    };
}

Writer writerOf(const Document& document, const Layer& layer, const Shown& shown)
{
    if (!layer.data || layer.isGridded())
        return layer.data ? rasterWriter(document, layer, shown) : Writer();
    if (const auto shapes = layer.data->shapes) {
        if (shapes->outlines.empty())
            return {};
        return [shapes, crs = document.crs(), name = layer.name](const Path& file, const Progress&) {
            writeOutlines(file, shapes->outlines, crs, name);
        };
    }
    std::vector<LayerStation> entries = document.stations().all();
    std::erase_if(entries, [&](const LayerStation& entry) { return entry.layer != layer.id; });
    return [entries](const Path& file, const Progress&) {
        std::vector<Station> stations;
        for (const LayerStation& entry : entries)
            stations.emplace_back(*entry.station).place = entry.place;
        writePlainStations(file, stations);
    };
}

} // namespace

void writeWhole(const Path& file, const std::function<void(const Path&)>& write)
{
    const QTemporaryDir hidden(qPath(file.parent_path() / ".firnlight-XXXXXX"));
    if (!hidden.isValid())
        throwCannotWrite(file, hidden.errorString().toStdString());
    const Path partial = toPath(hidden.path()) / file.filename();
    write(partial);
    std::error_code error;
    std::filesystem::rename(partial, file, error);
    if (error)
        throwCannotWrite(file, error.message());
}

void findMovedFile(QWidget& window, Document& document, LayerId id)
{
    if (document.layer(id) == nullptr || document.layer(id)->files.empty())
        return;
    const Layer layer = *document.layer(id);
    const auto missing = std::ranges::find_if_not(layer.files, isThere);
    const Path lost = missing != layer.files.end() ? *missing : layer.files.front();
    const QString title = "Find " + qPath(lost.filename());
    const std::vector<Path> chosen =
        lost.has_extension() ? askForFiles(&window, title, false) : askForFolder(&window, title);
    if (chosen.empty())
        return;
    if (chosen.front() == lost)
        return document.reloadLayer(id);

    std::map<LayerId, std::vector<Path>> found;
    for (Layer other : document.layers()) {
        std::ranges::replace(other.files, lost, chosen.front());
        const std::vector<Path> files = movedAlong(other.files, lost.parent_path(), chosen.front().parent_path());
        if (other.id == id || (!other.problem.isEmpty() && std::ranges::all_of(files, isThere)))
            found[other.id] = files;
    }
    document.undoStack().beginMacro("Find Moved Files");
    for (const auto& entry : found)
        document.changeLayer(entry.first, "Find Moved File",
                             [&](ProjectLayer& changed) { changed.files = entry.second; });
    document.undoStack().endMacro();
}

void exportLayer(QWidget& window, Document& document, LayerId id, Worker& worker, const Shown& shown)
{
    const Layer* layer = document.layer(id);
    const Writer write = layer != nullptr ? writerOf(document, *layer, shown) : Writer();
    if (!write)
        return document.messages().say(
            {Message::Level::Warning, "That layer has no values or outlines to export at this time."});
    const bool isRaster = layer->isGridded(), isVector = layer->kind == LayerKind::Vector;
    const Path file = askWhereToSave(&window, "Export Layer",
                                     qText(layer->name).replace('/', '-') + (isRaster   ? ".tif"
                                                                             : isVector ? ".gpkg"
                                                                                        : ".csv"),
                                     isRaster   ? "GeoTIFF (*.tif)"
                                     : isVector ? "GeoPackage (*.gpkg)"
                                                : "Station table (*.csv)");
    if (file.empty())
        return;
    for (const Layer& open : document.layers())
        if (std::ranges::count(open.files, file) > 0)
            return document.messages().say(
                {Message::Level::Error, qPath(file) + " is the file of an open layer. Choose another name."});
    worker.run(
        [write, file](const Progress& progress) {
            writeWhole(file, [&](const Path& partial) { write(partial, progress); });
            return file;
        },
        [&document](const Path& written) {
            document.messages().say({Message::Level::Success, "Saved " + qPath(written) + "."});
        });
}

} // namespace firnlight
