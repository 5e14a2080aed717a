#include "ui/tools/suggestions.h"

#include "engine/io/rasters/joined_terrain.h"
#include "engine/io/results/saved_values.h"
#include "engine/tools/options/layer_arguments.h"
#include "ui/document/layer_facts.h"
#include "widgets/text.h"

#include <QStandardPaths>

namespace firnlight {
namespace {

bool fits(const Layer& layer, FileRole role)
{
    switch (role) {
    case FileRole::Dem:
        return layer.kind == LayerKind::Dem;
    case FileRole::Radiation:
        return layer.kind == LayerKind::Product ||
               (layer.kind == LayerKind::Stations && layer.data && layer.data->period);
    case FileRole::Stations:
        return layer.kind == LayerKind::Stations;
    case FileRole::Outline:
        return layer.data && layer.data->shapes && !layer.data->shapes->outlines.empty();
    case FileRole::Raster:
        return layer.kind == LayerKind::Raster || layer.kind == LayerKind::Series || layer.kind == LayerKind::Dem;
    case FileRole::RunRecord:
    case FileRole::Results:
        return layer.data && !layer.data->runRecord.empty();
    case FileRole::Any:
        return !layer.files.empty();
    default:
        return false;
    }
}

/// An optional file is filled in only where leaving it out would surprise.
bool isWorthFilling(const Parameter& parameter, bool hasPlace)
{
    if (parameter.kind != ValueKind::File || parameter.advanced || parameter.name == "surroundings")
        return false;
    return parameter.required || parameter.role == FileRole::Dem || parameter.name == "radiation" ||
           (parameter.name == "stations" && !hasPlace);
}

void suggestFiles(const Document& document, const std::vector<Parameter>& parameters, Arguments& arguments)
{
    const bool hasPlace = arguments.contains("at");
    std::set<LayerId> used;
    LayerDataPtr firstMap;
    for (const Parameter& parameter : parameters) {
        if (parameter.role == FileRole::Project && !document.file().empty())
            arguments[parameter.name] = {document.file().string()};
        if (!isWorthFilling(parameter, hasPlace))
            continue;
        std::vector<const Layer*> layers = layersFor(document, parameter);
        // A second map is most likely to be compared with the first.
        if (firstMap && parameter.role == FileRole::Raster)
            std::ranges::stable_sort(layers, {}, [&](const Layer* layer) {
                const bool alike = layer->data && layer->data->quantity == firstMap->quantity;
                return alike && layer->data->period == firstMap->period ? 0 : alike ? 1 : 2;
            });
        for (const Layer* layer : layers) {
            const bool isSecondChoice = parameter.role == FileRole::Radiation && layer->kind != LayerKind::Product;
            const bool isMereTerrain = layer->kind == LayerKind::Dem && parameter.role == FileRole::Raster;
            const bool isNoSingleMap = layer->kind == LayerKind::Series && parameter.name != "raster";
            const auto hasTemperature = [](const Station& station) { return !station.temperatureC.empty(); };
            const bool serves = parameter.name == "temperature"
                                    ? layer->data && std::ranges::any_of(layer->data->stations, hasTemperature)
                                    : !used.contains(layer->id);
            if ((isSecondChoice && !parameter.required) || isMereTerrain || isNoSingleMap || !serves)
                continue;
            used.insert(layer->id);
            arguments[parameter.name] = filesFor(*layer, parameter);

            if (!firstMap && parameter.role == FileRole::Raster)
                firstMap = layer->data;
            break;
        }
    }
}

} // namespace

RunArea runAreaOf(const Document& document)
{
    const Json saved = document.extra(RunArea::key);
    if (const auto file = saved.find("file"); file != saved.end() && file->is_string())
        return {.outlineFile = file->get<std::string>()};
    const auto west = numberAt(saved, "west", -360.0, 360.0), east = numberAt(saved, "east", -360.0, 360.0);
    const auto south = numberAt(saved, "south", -90.0, 90.0), north = numberAt(saved, "north", -90.0, 90.0);
    return west && south && east && north ? RunArea{.box = Area{*west, *south, *east, *north}} : RunArea{};
}

void setRunArea(Document& document, const RunArea& area)
{
    Json saved;
    if (const std::optional<Area>& box = area.box)
        saved = {{"west", box->westDeg}, {"south", box->southDeg}, {"east", box->eastDeg}, {"north", box->northDeg}};
    else if (area.isSet())
        saved["file"] = area.outlineFile.string();
    document.setExtra(RunArea::key, saved, area.isSet() ? "Limit Runs" : "Run on the Whole DEM");
}

std::vector<const Layer*> layersFor(const Document& document, const Parameter& parameter)
{
    std::vector<const Layer*> found;
    for (const Layer& layer : document.layers())
        if (layer.problem.isEmpty() && fits(layer, parameter.role) && (parameter.isList || layer.files.size() == 1))
            found.push_back(&layer);
    const LayerStation* picked = document.stations().pickedStation();
    std::ranges::stable_sort(found, {}, [&](const Layer* layer) {
        if (parameter.role == FileRole::Dem)
            return layer == document.demLayer() ? 0 : 1;
        if (parameter.role == FileRole::Radiation)
            return layer->id == document.sky().skyLayer() ? 0 : layer->kind == LayerKind::Product ? 1 : 2;
        if (parameter.role == FileRole::Stations)
            return picked != nullptr && picked->layer == layer->id ? 0 : 1;
        return layer->kind == LayerKind::Dem ? 2 : layer->visible ? 0 : 1;
    });
    return found;
}

std::vector<std::string> filesFor(const Layer& layer, const Parameter& parameter)
{
    if (parameter.role == FileRole::RunRecord)
        return {layer.data->runRecord.string()};
    if (parameter.role == FileRole::Results)
        return {layer.data->runRecord.parent_path().string()};
    return {layer.files.begin(), layer.files.end()};
}

Arguments readingFor(const Document& document, const ToolInfo& tool, const Arguments& given)
{
    return readingOfLayers(parametersOf(tool), given,
                           std::vector<ProjectLayer>(document.layers().begin(), document.layers().end()));
}

std::string placeArgument(GeoPoint place)
{
    return fmt::format("{:.6f},{:.6f}", place.latDeg, place.lonDeg);
}

Path resultsRoot(const Document& document)
{
    if (!document.file().empty())
        return document.file().parent_path() / "results";
    return toPath(QStandardPaths::writableLocation(QStandardPaths::DocumentsLocation)) / "Firnlight";
}

Path newResultFolder(const Document& document, const std::string& tool, const std::vector<Path>& taken)
{
    std::error_code unreadable;
    for (int number = 1;; ++number) {
        Path folder = resultsRoot(document) / fmt::format("{}-{}", tool, number);
        if (!std::filesystem::exists(folder, unreadable) && std::ranges::find(taken, folder) == taken.end())
            return folder;
    }
}

Arguments suggestArguments(const Document& document, const ToolInfo& tool)
{
    const std::vector<Parameter> parameters = parametersOf(tool);
    const auto declared = [&](const std::string& name) {
        const auto found = std::ranges::find(parameters, name, &Parameter::name);
        return found == parameters.end() ? nullptr : &*found;
    };
    Arguments arguments;
    // Where --at describes a station file, filling it in would move the station.
    const Parameter *at = declared("at"), *stations = declared("stations");
    if (at != nullptr && document.overlays().pickedPlace() &&
        (at->required || (stations != nullptr && !stations->required)))
        arguments["at"] = {placeArgument(*document.overlays().pickedPlace())};
    else if (at != nullptr && at->required && document.dem())
        arguments["at"] = {placeArgument(document.dem()->geometry().centre())};
    suggestFiles(document, parameters, arguments);
    for (const Layer& layer : document.layers())
        if (const Parameter* around = declared("surroundings"); around && !around->advanced && document.dem() &&
                                                                layer.data && layer.data->dem &&
                                                                surrounds(*layer.data->dem, *document.dem()))
            arguments["surroundings"] = filesFor(layer, *around);
    arguments.merge(readingFor(document, tool, arguments));

    if (declared("date") != nullptr && !arguments.contains("radiation"))
        arguments["date"] = {formatIsoDate(solarDate(document.timeline().time(), document.timeline().clock().lonDeg))};
    else if (const Parameter* time = declared("time"); time != nullptr && time->required)
        arguments["time"] = {formatIsoTime(document.timeline().time())};
    // A run should show the light that the live sun does.
    const Json light = tool.name == "clearsky" || tool.name == "downscale" ? document.extra("light") : Json();
    for (const char* name : {"albedo", "linke"})
        if (const std::optional<double> number = numberAt(light, name, 0.0, INFINITY))
            arguments[name] = {fmt::format("{}", *number)};
    const RunArea area = runAreaOf(document);
    if (area.box)
        arguments["area"] = {Spelling<Area>::format(*area.box)};
    if (!area.outlineFile.empty())
        arguments["outline"] = {area.outlineFile.string()};
    std::erase_if(arguments, [&](const auto& argument) { return declared(argument.first) == nullptr; });
    return arguments;
}

} // namespace firnlight
