#include "engine/io/results/project_file.h"

#include "engine/core/error.h"
#include "engine/io/results/saved_values.h"

#include <fmt/format.h>

namespace firnlight {
namespace {

constexpr const char* formatName = "firnlight-project";
constexpr std::array<std::string_view, 7> kindNames{"dem",    "product",  "raster",  "series",
                                                    "vector", "stations", "live-sun"};

/// The real folder that holds `path`, so that ".." means the same to us as to the system.
Path realFolderOf(const Path& path)
{
    std::error_code error;
    const Path folder = std::filesystem::absolute(path, error).parent_path();
    const Path real = std::filesystem::weakly_canonical(folder, error);
    return error ? folder : real;
}

std::string relativeTo(const Path& folder, const Path& file)
{
    return (realFolderOf(file) / file.filename()).lexically_proximate(folder).generic_string();
}

Path resolvedIn(const Path& folder, const std::string& file)
{
    return (folder / file).lexically_normal();
}

/// The extras, with the path in the "file" of each one converted.
Json withFiles(Json extra, const std::function<std::string(const std::string&)>& convert)
{
    for (Json& entry : extra)
        if (const auto file = entry.find("file"); file != entry.end() && file->is_string())
            *file = convert(file->get<std::string>());
    return extra;
}

Json toJson(const LayerStyle& style)
{
    return {{"colour_map", style.colourMap},
            {"reversed", style.reversed},
            {"range", style.range ? Json::array({style.range->low, style.range->high}) : Json()},
            {"opacity", style.opacity},
            {"relief", style.relief},
            {"contours", style.contours},
            {"colour", style.colour},
            {"labels", style.labels}};
}

Json toJson(const ProjectLayer& layer, const Path& folder)
{
    Json files = Json::array();
    for (const Path& file : layer.files)
        files.push_back(relativeTo(folder, file));
    return {{"kind", nameOf(layer.kind)}, {"name", layer.name},           {"files", files},
            {"visible", layer.visible},   {"style", toJson(layer.style)}, {"options", layer.options},
            {"extra", layer.extra}};
}

std::string_view causeOf(const Json::exception& error)
{
    const std::string_view text = error.what();
    return text.substr(text.find("] ") + 2);
}

/// As Json::value(), but its error names the key.
template <class T>
T valueAt(const Json& json, const char* key, const T& fallback)
{
    try {
        return json.value(key, fallback);
    } catch (const Json::exception& error) {
        throw BadInput("damaged-file", fmt::format("at \"{}\", {}", key, causeOf(error)));
    }
}

Json objectAt(const Json& json, const char* key)
{
    Json object = json.value(key, Json::object());
    if (!object.is_object())
        throw BadInput("damaged-file", fmt::format("\"{}\" is not an object", key));
    return object;
}

LayerStyle styleFrom(const Json& json)
{
    LayerStyle style;
    style.colourMap = valueAt(json, "colour_map", style.colourMap);
    style.reversed = valueAt(json, "reversed", style.reversed);
    if (!json.value("range", Json()).is_null())
        if (const auto range = valueAt(json, "range", std::array<double, 2>{}); range[0] < range[1])
            style.range = {range[0], range[1]};
    style.opacity = std::clamp(valueAt(json, "opacity", style.opacity), 0.0, 1.0);
    style.relief = std::clamp(valueAt(json, "relief", style.relief), 0.0, 1.0);
    style.contours = valueAt(json, "contours", style.contours);
    style.colour = valueAt(json, "colour", style.colour);
    style.labels = valueAt(json, "labels", style.labels);
    return style;
}

ProjectLayer layerFrom(const Json& json, const Path& folder)
{
    ProjectLayer layer;
    const std::string kind = valueAt(json, "kind", std::string());
    const auto found = std::ranges::find(kindNames, kind);
    if (found == kindNames.end())
        throw BadInput("damaged-file", fmt::format("\"{}\" is not a kind of layer", kind));
    layer.kind = static_cast<LayerKind>(found - kindNames.begin());
    for (const std::string& file : valueAt(json, "files", std::vector<std::string>()))
        layer.files.push_back(resolvedIn(folder, file));
    if (layer.files.empty() && layer.kind != LayerKind::LiveSun)
        throw BadInput("damaged-file", fmt::format("a {} layer has no file", kind));
    layer.name = valueAt(json, "name", layer.files.empty() ? kind : layer.files.front().stem().string());
    layer.visible = valueAt(json, "visible", true);
    layer.style = styleFrom(objectAt(json, "style"));
    layer.options = valueAt(json, "options", layer.options);
    layer.extra = objectAt(json, "extra");
    return layer;
}

Project projectFrom(const Json& json, const Path& folder)
{
    Project project;
    if (!json.value("version", Json(Project::formatVersion)).is_number())
        throw BadInput("damaged-file", "\"version\" is not a number");
    project.title = valueAt(json, "title", project.title);
    if (!json.at("layers").is_array())
        throw BadInput("damaged-file", "\"layers\" is not a list");
    for (const Json& layer : json.at("layers"))
        project.layers.push_back(layerFrom(layer, folder));
    if (const Json time = json.value("time", Json()); !time.is_null()) {
        project.time = time.is_string() ? parseIsoTime(time.get<std::string>()) : std::nullopt;
        if (!project.time)
            throw BadInput("damaged-file", "\"time\" is not an ISO 8601 time");
    }
    project.extra =
        withFiles(objectAt(json, "extra"), [&](const std::string& file) { return resolvedIn(folder, file).string(); });
    return project;
}

} // namespace

std::string_view nameOf(LayerKind kind) noexcept
{
    return kindNames[static_cast<std::size_t>(kind)];
}

std::map<std::string, GeoPoint> ProjectLayer::movedStations() const
{
    std::map<std::string, GeoPoint> places;
    if (const auto moved = extra.find("moved"); moved != extra.end() && moved->is_object())
        for (const auto& item : moved->items())
            if (const std::optional<GeoPoint> place = savedPlace(item.value()))
                places[item.key()] = *place;
    return places;
}

void ProjectLayer::moveStation(const std::string& station, std::optional<GeoPoint> place)
{
    Json& moved = extra["moved"];
    if (!moved.is_object())
        moved = Json::object();
    if (place)
        moved[station] = placeToSave(*place);
    else
        moved.erase(station);
    if (moved.empty())
        extra.erase("moved");
}

Project readProject(const Path& path)
{
    const Json json = readJson(path);
    if (!json.is_object() || json.value("format", Json()) != formatName)
        throw BadInput("wrong-kind",
                       fmt::format("{} is not a Firnlight project. Choose a .firnlight file.", path.string()))
            .in(path);
    if (const Json version = json.value("version", Json()); version.is_number() && version > Project::formatVersion)
        throw BadInput("newer-format",
                       fmt::format("{} was saved by a newer Firnlight, in format {}. Update Firnlight to open it.",
                                   path.string(), version.dump()))
            .in(path);
    const auto damaged = [&](std::string_view cause) {
        return BadInput("damaged-file",
                        fmt::format("{} is damaged: {}. Correct it in a text editor, or open its data files afresh.",
                                    path.string(), cause))
            .in(path);
    };
    try {
        return projectFrom(json, realFolderOf(path));
    } catch (const BadInput& error) {
        throw damaged(error.what());
    } catch (const Json::exception& error) {
        throw damaged(causeOf(error));
    }
}

void writeProject(const Path& path, const Project& project)
{
    const Path folder = realFolderOf(path);
    Json layers = Json::array();
    for (const ProjectLayer& layer : project.layers)
        layers.push_back(toJson(layer, folder));
    const Json extra = withFiles(project.extra, [&](const std::string& file) { return relativeTo(folder, file); });
    writeFileAtomically(path, formatJson({{"format", formatName},
                                          {"version", Project::formatVersion},
                                          {"title", project.title},
                                          {"time", project.time ? Json(formatIsoTime(*project.time)) : Json()},
                                          {"layers", layers},
                                          {"extra", extra}}));
}

} // namespace firnlight
