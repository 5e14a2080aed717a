#include "ui/document/layer.h"

#include "engine/core/quantity.h"
#include "widgets/text.h"

namespace firnlight {
namespace {

class StepRaster final : public RasterSource {
public:
    StepRaster(ProductPtr product, std::size_t step) : m_product(std::move(product)), m_step(step)
    {
        for (const Flux flux : {Flux::Diffuse, Flux::DirectNormal, Flux::DirectHorizontal, Flux::Global})
            if (m_product->has(flux))
                m_flux = flux;
    }
    [[nodiscard]] const Georef& georef() const override { return m_product->georef(); }
    [[nodiscard]] Grid read(const Window& window) const override { return m_product->read(m_step, window, m_flux); }

private:
    ProductPtr m_product;
    std::size_t m_step;
    Flux m_flux = Flux::Global;
};

} // namespace

std::string Layer::option(const std::string& key, const std::string& fallback) const
{
    const auto found = options.find(key);
    return found == options.end() || found->second.empty() ? fallback : found->second.front();
}

ColourScale Layer::colourScale() const
{
    const std::string usual = quantityNamed(data ? data->quantity : "").style.colourMap;
    return {.map = &colourMap(style.colourMap.empty() ? usual : style.colourMap),
            .reversed = style.reversed,
            .range = style.range.value_or(data ? data->automaticRange : ValueRange{})};
}

QColor Layer::colour() const
{
    const QColor chosen(qText(style.colour));
    // Neither occurs in the colour maps of radiation and elevation.
    return chosen.isValid() ? chosen : kind == LayerKind::Stations ? QColor("#7dfab4") : QColor("#4fd8ff");
}

std::optional<std::size_t> stepAt(const Product& product, UnixTime time)
{
    const std::vector<ProductStep>& steps = product.steps();
    auto after = std::ranges::upper_bound(steps, time, {}, [](const ProductStep& step) { return step.interval.start; });
    if (after == steps.begin())
        return std::nullopt;
    const Interval found = (--after)->interval;
    if (!found.contains(time) && found.start != time)
        return std::nullopt;
    return after - steps.begin();
}

RasterPtr stepRaster(ProductPtr product, std::size_t step)
{
    return std::make_shared<StepRaster>(std::move(product), step);
}

} // namespace firnlight
