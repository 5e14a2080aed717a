#include "engine/io/results/qgis_style.h"

#include "engine/core/quantity.h"

#include <fmt/format.h>

namespace firnlight {
namespace {

constexpr const char* styleTemplate = R"(<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>
<qgis version="3.22.0" styleCategories="Symbology">
  <pipe>
    <rasterrenderer type="singlebandpseudocolor" band="1" opacity="1" alphaBand="-1" classificationMin="{0:.9g}" classificationMax="{1:.9g}">
      <rastershader>
        <colorrampshader colorRampType="INTERPOLATED" classificationMode="1" clip="0" minimumValue="{0:.9g}" maximumValue="{1:.9g}">
{2}          <rampLegendSettings useContinuousLegend="1" orientation="2" direction="0" minimumLabel="{0:.6g}{3}" maximumLabel="{1:.6g}{3}"/>
        </colorrampshader>
      </rastershader>
    </rasterrenderer>
  </pipe>
</qgis>
)";

std::string unitSuffix(std::string_view unit)
{
    if (unit == "degrees")
        return "°";
    if (unit.ends_with("m2"))
        return " " + markupText(unit.substr(0, unit.size() - 1)) + "²";
    return unit.empty() ? "" : " " + markupText(unit);
}

} // namespace

std::string formatQgisStyle(const ColourMap& colours, bool reversed, ValueRange range, std::string_view unit)
{
    const std::string suffix = unitSuffix(unit);
    std::string items;
    // Every fifth colour: QGIS blends between them, which is too close to the table to be seen.
    for (std::size_t index = 0; index < colours.colours.size(); index += 5) {
        const double value = std::lerp(range.low, range.high, static_cast<double>(index) / 255.0);
        const Rgb colour = colours.colours[reversed ? 255 - index : index];
        items += fmt::format(
            "          <item value=\"{0:.9g}\" color=\"#{1:02x}{2:02x}{3:02x}\" alpha=\"255\" label=\"{0:.4g}{4}\"/>\n",
            value, colour.red, colour.green, colour.blue, suffix);
    }
    return fmt::format(styleTemplate, range.low, range.high, items, suffix);
}

std::string formatQgisStyle(const MapInfo& info, const MapStatistics& statistics)
{
    const QuantityStyle style = quantityNamed(info.quantity).style;
    const std::array extremes{static_cast<float>(statistics.min), static_cast<float>(statistics.max)};
    return formatQgisStyle(colourMap(style.colourMap), false, automaticRange(style, extremes), info.unit);
}

std::string markupText(std::string_view text)
{
    std::string escaped;
    for (const char letter : text) {
        if (std::string_view("<>&\"'").find(letter) != std::string_view::npos)
            escaped += fmt::format("&#{};", static_cast<int>(letter));
        else // XML has no way to write most control characters
            escaped += static_cast<unsigned char>(letter) < 0x20 && letter != '\n' ? ' ' : letter;
    }
    return escaped;
}

} // namespace firnlight
