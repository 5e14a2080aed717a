#include "widgets/map/relief_drawing.h"

#include "engine/core/parallel.h"
#include "widgets/map/sampling.h"

namespace firnlight {
namespace {

/// Good enough for shading and spacing; nothing is measured with it.
double metresPerUnit(const Crs& crs)
{
    return crs.isGeographic() ? radians(1.0) * earthRadiusM : 1.0;
}

/// The rise over one cell; one-sided beside a void.
inline float rise(float before, float here, float after)
{
    if (std::isnan(before))
        return std::isnan(after) ? 0.0F : after - here;
    return std::isnan(after) ? here - before : 0.5F * (after - before);
}

} // namespace

Grid hillshade(const Pyramid& terrain, const Georef& view, const Progress& progress)
{
    const Sampling sampling(terrain.georef(), view);
    const Window window = sampling.window();
    if (window.empty())
        return {view.width, view.height, noData};
    const Pyramid::Piece piece = terrain.read(window, sampling.factor(), progress);
    const Grid heights = piece.values->crop(window.grown(1).relativeTo(piece.window), noData);
    const Georef level = terrain.georef().coarsened(sampling.factor());
    const double cellHeightM = level.cellHeight * metresPerUnit(level.crs);
    // Coarse cells have gentler slopes than the land has, and would look flat.
    const double boost = std::max(1.0, std::pow(cellHeightM / 40.0, 0.3));

    auto shade = std::make_shared<Grid>(window.width, window.height);
    parallelFor(window.height, [&](int row) {
        const double latDeg = level.crs.isGeographic() ? level.toMap({0.0, window.row + row + 0.5}).y : 0.0;
        const double cellWidthM = level.cellWidth * metresPerUnit(level.crs) * std::cos(radians(latDeg));
        const auto perCol = static_cast<float>(boost / cellWidthM), perRow = static_cast<float>(boost / cellHeightM);
        const float *above = heights.row(row) + 1, *here = heights.row(row + 1) + 1, *below = heights.row(row + 2) + 1;
        for (int col = 0; col < window.width; ++col) {
            const float east = perCol * rise(here[col - 1], here[col], here[col + 1]);
            const float south = perRow * rise(above[col], here[col], below[col]);
            // The lamp stands 45 degrees high, and the light is relative to that on level ground.
            const float light = (1.0F + 0.7071F * (east + south)) / std::sqrt(1.0F + east * east + south * south);
            (*shade)(col, row) = std::isnan(here[col]) ? noData : std::max(light, 0.0F) - 1.0F;
        }
    });
    return sampling.sample({shade, window}, true);
}

double contourIntervalM(const SceneLayer& layer, const Georef& view, double lineScale)
{
    const double pixelM = view.cellHeight * metresPerUnit(view.crs) * lineScale;
    const double spanM = layer.scale.range.high - layer.scale.range.low;
    return roundStep(std::clamp(2.8 * pixelM, spanM / 400.0, spanM / 8.0));
}

QImage drawContours(const Grid& elevationsM, double intervalM, double lineScale)
{
    QImage image(elevationsM.width(), elevationsM.height(), QImage::Format_ARGB32_Premultiplied);
    image.fill(0);
    for (int row = 1; row + 1 < image.height(); ++row) {
        auto* out = reinterpret_cast<QRgb*>(image.scanLine(row));
        for (int col = 1; col + 1 < image.width(); ++col) {
            const double east = elevationsM(col + 1, row) - elevationsM(col - 1, row);
            const double south = elevationsM(col, row + 1) - elevationsM(col, row - 1);
            const double risePerPixel = 0.5 * std::sqrt(east * east + south * south);
            // A hair off the round value, or a lake that lies exactly on it would be one blot.
            const double height = elevationsM(col, row) + 0.01, level = std::rint(height / intervalM);
            const double pixelsAway = std::abs(height - level * intervalM) / risePerPixel;
            if (!(pixelsAway < lineScale + 0.5))
                continue;
            const bool heavy = std::fmod(level, 5.0) == 0.0;
            const double cover = std::clamp((heavy ? 0.7 : 0.4) * lineScale + 0.5 - pixelsAway, 0.0, 1.0);
            out[col] = qPremultiply(qRgba(50, 28, 10, static_cast<int>(cover * (heavy ? 190.0 : 130.0))));
        }
    }
    return image;
}

} // namespace firnlight
