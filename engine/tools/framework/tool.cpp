#include "engine/tools/framework/tool.h"

#include <fmt/format.h>

namespace firnlight {

void Run::add(const std::string& name, const Table& rows) const
{
    if (outputs)
        outputs->addTable(name, rows);
}

Scores scoresFrom(const Json& json)
{
    const auto number = [&](const char* key) { return json.at(key).is_null() ? NAN : json.at(key).get<double>(); };
    Scores scores;
    scores.n = json.at("n");
    for (const auto& [key, score] : {std::pair{"mbe", &Scores::mbe},
                                     {"mbe_percent", &Scores::mbePercent},
                                     {"mae", &Scores::mae},
                                     {"rmse", &Scores::rmse},
                                     {"rmse_percent", &Scores::rmsePercent},
                                     {"r2", &Scores::r2}})
        scores.*score = number(key);
    return scores;
}

Json toJson(const Scores& scores)
{
    return {{"n", scores.n},     {"mbe", scores.mbe},   {"mbe_percent", scores.mbePercent},
            {"mae", scores.mae}, {"rmse", scores.rmse}, {"rmse_percent", scores.rmsePercent},
            {"r2", scores.r2}};
}

} // namespace firnlight
