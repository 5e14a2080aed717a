#include "engine/tools/framework/tool.h"

#include <fmt/format.h>

namespace firnlight {

void Run::unused(const std::string& name, const std::string& reason) const
{
    if (given.contains(name))
        progress.doubt("no-effect", fmt::format("--{} has no effect: {}.", name, reason));
}

Json toJson(const Scores& scores)
{
    return {{"n", scores.n},     {"mbe", scores.mbe},   {"mbe_percent", scores.mbePercent},
            {"mae", scores.mae}, {"rmse", scores.rmse}, {"rmse_percent", scores.rmsePercent},
            {"r2", scores.r2}};
}

} // namespace firnlight
