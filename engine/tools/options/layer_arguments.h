#pragma once

#include "engine/io/results/project_file.h"
#include "engine/tools/framework/declaration.h"

#include <span>

namespace firnlight {

/// The arguments that make a tool read the files in `given` as the layers that hold them are read. What all files of
/// a parameter have in common becomes a plain setting; the rest, and moved stations, go into "per-file".
[[nodiscard]] Arguments readingOfLayers(const std::vector<Parameter>& parameters, const Arguments& given,
                                        std::span<const ProjectLayer> layers);

/// `arguments` with each layer's files under its parameter, and with how they are read.
[[nodiscard]] Arguments withLayers(Arguments arguments, const std::vector<Parameter>& parameters,
                                   const std::vector<std::pair<std::string, ProjectLayer>>& layers);

} // namespace firnlight
