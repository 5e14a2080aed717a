#pragma once

#include "engine/io/raster_file.h"
#include "engine/tools/framework/runner.h"
#include "tests/support/checks.h"

namespace firnlight::test {

/// One run of a tool, with its results in a new folder.
struct ToolRun : Outcome {
    [[nodiscard]] Grid map(const std::string& name = "dssr") const { return openRaster(file(name)).values->readAll(); }
    [[nodiscard]] std::string file(const std::string& name = "dssr") const { return folder / (name + ".tif"); }
    [[nodiscard]] bool warned(const std::string& words) const
    {
        return report["warnings"].dump().find(words) != std::string::npos;
    }
};

/// @param more  wins over `arguments`
inline ToolRun runIn(const Scratch& scratch, const std::string& tool, const Arguments& arguments, Arguments more = {})
{
    static int count = 0;
    more.insert(arguments.begin(), arguments.end());
    if (findTool(tool).writes != Writes::Nothing)
        more["out"] = {scratch / (tool + std::to_string(++count))};
    return {runTool(findTool(tool), more)};
}

} // namespace firnlight::test
