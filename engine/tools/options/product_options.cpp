#include "engine/tools/options/product_options.h"

namespace firnlight {

void ProductOptions::declare(Declaration& declare)
{
    declare(variable, {.name = "variable",
                       .help = "The product's variable of global irradiance, if it is not found by its name",
                       .advanced = true});
    declare(unit, {.name = "product-units",
                   .label = "Product's unit",
                   .help = "The unit of its values, such as W/m2, J/m2 or kWh/m2, if the files do not say",
                   .advanced = true});
    declare(stamp,
            Choices<StampMeaning>{{"start", StampMeaning::Start},
                                  {"middle", StampMeaning::Middle},
                                  {"end", StampMeaning::End},
                                  {"instant", StampMeaning::Instant}},
            {.name = "product-stamp",
             .label = "Product's stamps",
             .help = "Which moment of its interval a time stamp names, if the files do not say",
             .advanced = true});
    declare(utcOffsetHours, {.name = "product-utc-offset",
                             .label = "Product's UTC offset",
                             .help = "How far its stamps are ahead of UTC, if they were moved to a local clock",
                             .unit = "h",
                             .range = Range{-14, 14},
                             .advanced = true});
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
