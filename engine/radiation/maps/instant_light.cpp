#include "engine/radiation/maps/instant_light.h"

namespace firnlight {

InstantLight::InstantLight(Dem dem, const Window& window, LightModel model, const SkySourcePtr& sky,
                           const Progress& progress)
    : m_dem(std::move(dem)), m_window(window), m_model(std::move(model))
{
    for (const Window& frame : m_dem.cutByFrames(window))
        m_frames.emplace_back(
            frame, std::make_unique<TerrainLight>(m_dem, frame, m_model, sky, TerrainLightOptions{},
                                                  progress.part(double(frame.cells()) / double(window.cells()))));
}

LightMaps InstantLight::at(UnixTime time, bool withParts, const Progress& progress)
{
    LightMaps whole;
    for (const auto& [frame, light] : m_frames) {
        const bool hasSky = light->beginDay({time, time}, progress);
        if (hasSky)
            light->add({time, time}, progress.part(1.0 / double(m_frames.size())));
        LightMaps part = light->take(withParts, progress.part(0.0));
        if (hasSky && frame == m_window)
            return part;
        for (std::size_t i = 0; i < whole.all().size(); ++i) {
            Grid &map = *whole.all()[i], &piece = *part.all()[i];
            if (map.empty() && !piece.empty())
                map = Grid(m_window.width, m_window.height, noData);
            if (hasSky)
                map.paste(piece, frame.col - m_window.col, frame.row - m_window.row);
        }
    }
    return whole;
}

Grid InstantLight::mapped(const std::function<float(const TerrainLight&, int, int)>& valueAt) const
{
    Grid whole(m_window.width, m_window.height);
    for (const auto& [frame, light] : m_frames) {
        const Window own = light->relief().window();
        for (int row = frame.row; row < frame.endRow(); ++row)
            for (int col = frame.col; col < frame.endCol(); ++col)
                whole(col - m_window.col, row - m_window.row) = valueAt(*light, col - own.col, row - own.row);
    }
    return whole;
}

Grid InstantLight::skyView() const
{
    return mapped([](const TerrainLight& light, int col, int row) { return light.skyView()(col, row); });
}

Grid InstantLight::incidence(UnixTime time) const
{
    return mapped([sun = sunAt(time).direction](const TerrainLight& light, int col, int row) {
        return static_cast<float>(std::max(0.0, light.normals().at(col, row).dot(sun)));
    });
}

} // namespace firnlight
