#include "engine/tools/framework/tool.h"

#include <fmt/format.h>

namespace firnlight {

void Run::add(const std::string& name, const Table& rows) const
{
    if (outputs)
        outputs->addTable(name, rows);
}

Json toJson(const Scores& scores)
{
    return {{"n", scores.n},     {"mbe", scores.mbe},   {"mbe_percent", scores.mbePercent},
            {"mae", scores.mae}, {"rmse", scores.rmse}, {"rmse_percent", scores.rmsePercent},
            {"r2", scores.r2}};
}

} // namespace firnlight
