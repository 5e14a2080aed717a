#pragma once

#include "engine/tools/framework/runner.h"
#include "ui/document/document.h"

// How a tool's dialog is filled from the open project.
namespace firnlight {

/// Where runs compute, if the user has drawn a box or picked an outline.
struct RunArea {
    static constexpr const char* key = "area"; ///< among the document's extras

    std::optional<Area> box;
    Path outlineFile;

    [[nodiscard]] bool isSet() const noexcept { return box || !outlineFile.empty(); }
};

[[nodiscard]] RunArea runAreaOf(const Document& document);
void setRunArea(Document& document, const RunArea& area);

/// The layers that could be that parameter's value, the likeliest first.
[[nodiscard]] std::vector<const Layer*> layersFor(const Document& document, const Parameter& parameter);
[[nodiscard]] std::vector<std::string> filesFor(const Layer& layer, const Parameter& parameter);
/// What the layers know about reading the files in `given`; see readingOfLayers().
[[nodiscard]] Arguments readingFor(const Document& document, const ToolInfo& tool, const Arguments& given);
[[nodiscard]] std::string placeArgument(GeoPoint place);

/// The folder below which results go: beside the project, or else in the user's documents.
[[nodiscard]] Path resultsRoot(const Document& document);
/// A folder below it that does not exist and is not among `taken`.
[[nodiscard]] Path newResultFolder(const Document& document, const std::string& tool, const std::vector<Path>& taken);

/// All but --out.
[[nodiscard]] Arguments suggestArguments(const Document& document, const ToolInfo& tool);

} // namespace firnlight
