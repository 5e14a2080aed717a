#include "engine/tools/options/product_options.h"

#include <fmt/format.h>

namespace firnlight {

void ProductOptions::declare(Declaration& declare)
{
    declare(variable, {.name = "variable",
                       .help = "The product's variable of global irradiance, if it is not found by its name",
                       .advanced = true});
    declare(units, {.name = "product-units",
                    .label = "Product's unit",
                    .help = "The unit of its values, such as W/m2, J/m2 or kWh/m2, if the files do not say",
                    .advanced = true});
    declare(stamp, {.name = "product-stamp",
                    .label = "Product's stamps",
                    .help = "Which moment of its interval a time stamp names, if the files do not say",
                    .choices = {"start", "middle", "end", "instant"},
                    .advanced = true});
}

ProductSettings ProductOptions::settings() const
{
    static const std::map<std::string, StampMeaning> meanings{{"start", StampMeaning::Start},
                                                              {"middle", StampMeaning::Middle},
                                                              {"end", StampMeaning::End},
                                                              {"instant", StampMeaning::Instant}};
    const auto meaning = meanings.find(stamp.value_or(""));
    return {variable, units, meaning != meanings.end() ? std::optional(meaning->second) : std::nullopt};
}

ProductPtr ProductOptions::open(const std::vector<Path>& paths, Run& run) const
{
    const ProductFile file = openProduct(paths, settings(), run.progress.part(0.0, "Reading the product"));
    if (!file.product->has(Flux::Global))
        throw BadInput("wrong-kind", fmt::format("{} holds {}, which is only a part of the sunlight. Give the file of global "
                                   "irradiance (such as ssrd or SIS) with it.",
                                   file.product->name(), file.description.variable),
                       "radiation");
    run.report["product"] = toJson(file);
    return file.product;
}

void ProductOptions::unused(const Run& run, const std::string& reason)
{
    for (const char* name : {"variable", "product-units", "product-stamp"})
        run.unused(name, reason);
}

Json toJson(const ProductFile& file)
{
    const ProductDescription& found = file.description;
    Json fluxes = Json::array();
    for (const auto& [flux, name] : {std::pair{Flux::Global, "global"},
                                     {Flux::DirectHorizontal, "direct"},
                                     {Flux::DirectNormal, "direct normal"},
                                     {Flux::Diffuse, "diffuse"}})
        if (file.product->has(flux))
            fluxes.push_back(name);
    return {{"family", found.family},
            {"variable", found.variable},
            {"unit", found.unit},
            {"timing", found.timing},
            {"fluxes", fluxes},
            {"file_count", found.files},
            {"steps", file.product->steps().size()},
            {"missing_steps", found.missingSteps},
            {"step_seconds", std::lround(found.stepSeconds)},
            {"start", formatIsoTime(file.product->span().start)},
            {"end", formatIsoTime(file.product->span().end)}};
}

} // namespace firnlight
