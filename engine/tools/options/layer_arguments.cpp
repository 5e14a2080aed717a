#include "engine/tools/options/layer_arguments.h"

#include "engine/study/stations.h"

#include <fmt/format.h>

namespace firnlight {
namespace {

const ProjectLayer* layerHolding(const Path& file, std::span<const ProjectLayer> layers)
{
    const auto found = std::ranges::find_if(
        layers, [&](const ProjectLayer& layer) { return std::ranges::count(layer.files, file) > 0; });
    return found == layers.end() ? nullptr : &*found;
}

void addReading(Arguments& reading, const Parameter& parameter, const std::vector<std::string>& files,
                std::span<const ProjectLayer> layers)
{
    for (const std::string& file : files) {
        const ProjectLayer* layer = layerHolding(file, layers);
        if (!layer)
            continue;
        const auto addOwn = [&](const std::string& name, const std::string& value) {
            const std::string text = Spelling<FileSetting>::format({file, name, value});
            if (std::ranges::count(reading["per-file"], text) == 0)
                reading["per-file"].push_back(text);
        };
        const bool hasOwn =
            layer->kind == LayerKind::Stations || (layer->kind == LayerKind::Dem && parameter.role == FileRole::Dem);
        for (const auto& option : layer->options) {
            const auto agrees = [&](const std::string& other) {
                const ProjectLayer* theirs = layerHolding(other, layers);
                return theirs && theirs->options.contains(option.first) &&
                       theirs->options.at(option.first) == option.second;
            };
            if (parameter.name != "surroundings" && (!hasOwn || std::ranges::all_of(files, agrees)))
                reading[parameter.role == FileRole::Radiation ? asSourceParameter(option.first) : option.first] =
                    option.second;
            else
                for (const std::string& value : option.second)
                    addOwn(option.first, value);
        }
        for (const auto& [station, place] : layer->movedStations())
            addOwn("move", fmt::format("{:.7f},{:.7f},{}", place.latDeg, place.lonDeg, station));
    }
}

} // namespace

Arguments readingOfLayers(const std::vector<Parameter>& parameters, const Arguments& given,
                          std::span<const ProjectLayer> layers)
{
    Arguments reading;
    for (const Parameter& parameter : parameters)
        if (parameter.kind == ValueKind::File && given.contains(parameter.name))
            addReading(reading, parameter, given.at(parameter.name), layers);
    // A project is not trusted to name further files, or the place of the results.
    std::erase_if(reading, [&](const auto& argument) {
        const auto known = std::ranges::find(parameters, argument.first, &Parameter::name);
        return known == parameters.end() || known->role != FileRole::Any || known->kind == ValueKind::File;
    });
    return reading;
}

Arguments withLayers(Arguments arguments, const std::vector<Parameter>& parameters,
                     const std::vector<std::pair<std::string, ProjectLayer>>& layers)
{
    std::vector<ProjectLayer> held;
    for (const auto& [parameter, layer] : layers) {
        arguments[parameter] = {layer.files.begin(), layer.files.end()};
        held.push_back(layer);
    }
    arguments.merge(readingOfLayers(parameters, arguments, held));
    return arguments;
}

} // namespace firnlight
