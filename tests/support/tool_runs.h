#pragma once

#include "engine/io/rasters/raster_file.h"
#include "engine/tools/framework/runner.h"
#include "tests/support/checks.h"

namespace firnlight::test {

/// `base` with `changes` set; an empty list removes an argument.
inline Arguments with(Arguments base, const Arguments& changes)
{
    for (const auto& [name, values] : changes)
        base[name] = values;
    std::erase_if(base, [](const auto& argument) { return argument.second.empty(); });
    return base;
}

inline Outcome runInto(const Path& out, const std::string& tool, const Arguments& arguments,
                       const Progress& progress = {})
{
    return runTool(findTool(tool), with(arguments, {{"out", {out.string()}}}), progress);
}

inline Grid mapIn(const Path& folder, const std::string& name = "dssr")
{
    return openRaster(folder / (name + ".tif")).values->readAll();
}

inline bool hasWarning(const Outcome& outcome, const std::string& words)
{
    return outcome.report["warnings"].dump().find(words) != std::string::npos;
}

/// One run of a tool, with its results in a new folder.
struct ToolRun : Outcome {
    [[nodiscard]] Grid map(const std::string& name = "dssr") const { return mapIn(folder, name); }
    [[nodiscard]] std::string file(const std::string& name = "dssr") const { return folder / (name + ".tif"); }
    /// "note" or "doubt", if a notice has this code.
    [[nodiscard]] std::string levelOf(const std::string& code) const
    {
        for (const Json& notice : report["notices"])
            if (notice["code"] == code)
                return notice["level"];
        return "none";
    }
    [[nodiscard]] bool warned(const std::string& words) const { return hasWarning(*this, words); }
};

/// @param more  wins over `arguments`
inline ToolRun runIn(const Scratch& scratch, const std::string& tool, const Arguments& arguments, Arguments more = {})
{
    static int count = 0;
    if (findTool(tool).writes != Writes::Nothing)
        more["out"] = {scratch / (tool + std::to_string(++count))};
    return {runTool(findTool(tool), with(arguments, more))};
}

} // namespace firnlight::test
