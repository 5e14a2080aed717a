#include "engine/io/project_file.h"

#include "engine/core/error.h"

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
        files.push_back((realFolderOf(file) / file.filename()).lexically_proximate(folder).generic_string());
    return {{"kind", nameOf(layer.kind)}, {"name", layer.name},           {"files", files},
            {"visible", layer.visible},   {"style", toJson(layer.style)}, {"options", layer.options},
            {"extra", layer.extra}};
}

Json objectAt(const Json& json, const char* key)
{
    Json object = json.value(key, Json::object());
    if (!object.is_object())
        throw BadInput(fmt::format("\"{}\" is not an object", key));
    return object;
}

LayerStyle styleFrom(const Json& json)
{
    LayerStyle style;
    style.colourMap = json.value("colour_map", style.colourMap);
    style.reversed = json.value("reversed", style.reversed);
    if (const Json range = json.value("range", Json()); !range.is_null()) {
        style.range = {range.at(0).get<double>(), range.at(1).get<double>()};
        if (!(style.range->low < style.range->high))
            style.range.reset();
    }
    style.opacity = std::clamp(json.value("opacity", style.opacity), 0.0, 1.0);
    style.relief = std::clamp(json.value("relief", style.relief), 0.0, 1.0);
    style.contours = json.value("contours", style.contours);
    style.colour = json.value("colour", style.colour);
    style.labels = json.value("labels", style.labels);
    return style;
}

ProjectLayer layerFrom(const Json& json, const Path& folder)
{
    ProjectLayer layer;
    const std::string kind = json.at("kind");
    const auto found = std::ranges::find(kindNames, kind);
    if (found == kindNames.end())
        throw BadInput(fmt::format("\"{}\" is not a kind of layer", kind));
    layer.kind = static_cast<LayerKind>(found - kindNames.begin());
    for (const std::string& file : json.value("files", std::vector<std::string>()))
        layer.files.push_back((folder / file).lexically_normal());
    if (layer.files.empty() && layer.kind != LayerKind::LiveSun)
        throw BadInput(fmt::format("a {} layer has no file", kind));
    layer.name = json.value("name", layer.files.empty() ? kind : layer.files.front().stem().string());
    layer.visible = json.value("visible", true);
    layer.style = styleFrom(objectAt(json, "style"));
    layer.options = json.value("options", layer.options);
    layer.extra = objectAt(json, "extra");
    return layer;
}

Project projectFrom(const Json& json, const Path& folder)
{
    Project project;
    project.title = json.value("title", "");
    if (!json.at("layers").is_array())
        throw BadInput("\"layers\" is not a list");
    for (const Json& layer : json.at("layers"))
        project.layers.push_back(layerFrom(layer, folder));
    if (const Json time = json.value("time", Json()); !time.is_null()) {
        project.time = parseIsoTime(time.get<std::string>());
        if (!project.time)
            throw BadInput("\"time\" is not an ISO 8601 time");
    }
    project.extra = objectAt(json, "extra");
    return project;
}

} // namespace

std::string_view nameOf(LayerKind kind) noexcept
{
    return kindNames[static_cast<std::size_t>(kind)];
}

Project readProject(const Path& path)
{
    const Json json = readJson(path);
    if (!json.is_object() || json.value("format", Json()) != formatName)
        throw BadInput(fmt::format("{} is not a Firnlight project. Choose a .firnlight file.", path.string()));
    if (const Json version = json.value("version", Json()); version.is_number() && version > Project::formatVersion)
        throw BadInput(fmt::format("{} was saved by a newer Firnlight, in format {}. Update Firnlight to open it.",
                                   path.string(), version.dump()));
    const auto damaged = [&](std::string_view cause) {
        return BadInput(fmt::format("{} is damaged: {}. Correct it in a text editor, or open its data files afresh.",
                                    path.string(), cause));
    };
    try {
        return projectFrom(json, realFolderOf(path));
    } catch (const BadInput& error) {
        throw damaged(error.what());
    } catch (const Json::exception& error) {
        const std::string_view cause = error.what();
        throw damaged(cause.substr(cause.find("] ") + 2));
    }
}

void writeProject(const Path& path, const Project& project)
{
    const Path folder = realFolderOf(path);
    Json layers = Json::array();
    for (const ProjectLayer& layer : project.layers)
        layers.push_back(toJson(layer, folder));
    writeFileAtomically(path, formatJson({{"format", formatName},
                                          {"version", Project::formatVersion},
                                          {"title", project.title},
                                          {"time", project.time ? Json(formatIsoTime(*project.time)) : Json()},
                                          {"layers", layers},
                                          {"extra", project.extra}}));
}

} // namespace firnlight
