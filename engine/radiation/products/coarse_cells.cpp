#include "engine/radiation/products/coarse_cells.h"

#include "engine/core/error.h"
#include "engine/radiation/products/smooth_field.h"

#include <fmt/format.h>

namespace firnlight {
namespace {

struct CellSums {
    double count = 0.0, elevation = 0.0, squares = 0.0, weight = 0.0;
    Vec3 up;
    std::array<double, 3> fieldSums{}, fieldCounts{}; // aerosol, water, gain
    std::array<double, 9> basis{};
};

/// A block of DEM cells, as a box on the product's grid.
struct Sample {
    CellPoint centre, halfSize;
    double demCells, elevationM, clearSkyWeight;
    Vec3 up;
    std::array<float, 3> fields;
};

/// Shares a sample among the up to four cells that it overlaps.
void addSample(const Sample& sample, Array2D<CellSums>& sums)
{
    struct Part {
        int cell;
        double share, position;
    };
    const auto parts = [](double centre, double half) {
        const double low = centre - half, edge = std::floor(low) + 1.0, high = std::max(edge, centre + half);
        const double beyond = half > 0.0 ? (high - edge) / (2.0 * half) : 0.0;
        return std::array{Part{int(edge) - 1, 1.0 - beyond, 0.5 * (low + std::min(edge, centre + half)) - (edge - 1.0)},
                          Part{int(edge), beyond, 0.5 * (high - edge)}};
    };
    for (const Part& row : parts(sample.centre.row, sample.halfSize.row))
        for (const Part& col : parts(sample.centre.col, sample.halfSize.col)) {
            const double count = sample.demCells * row.share * col.share;
            if (count < 1e-6 || !sums.bounds().contains(col.cell, row.cell))
                continue;
            CellSums& sum = sums(col.cell, row.cell);
            sum.count += count;
            sum.elevation += count * sample.elevationM;
            sum.squares += count * sample.elevationM * sample.elevationM;
            sum.up = sum.up + sample.up * count;
            for (std::size_t i = 0; i < sample.fields.size(); ++i)
                if (!std::isnan(sample.fields[i])) {
                    sum.fieldSums[i] += count * sample.fields[i];
                    sum.fieldCounts[i] += count;
                }
            const double weight = count * sample.clearSkyWeight;
            const std::array<float, 3> across = SmoothField::basis(float(col.position)),
                                       down = SmoothField::basis(float(row.position));
            sum.weight += weight;
            for (std::size_t i = 0; i < sum.basis.size(); ++i)
                sum.basis[i] += weight * down[i / 3] * across[i % 3];
        }
}

CoarseCell finish(const CellSums& sum, const LightModel& model)
{
    if (sum.count <= 0.0)
        return {};
    CoarseCell cell{sum.count, sum.up.unit(), placeUnder(sum.up).latDeg, sum.elevation / sum.count};
    cell.elevationSpreadM = std::sqrt(std::max(0.0, sum.squares / sum.count - cell.elevationM * cell.elevationM));
    cell.clearSky = model.clearSky;
    // Where a raster has voids, the model's own value stands in, as it does on the map.
    const YangAir air = model.clearSky.yangAir(cell.elevationM, cell.latDeg);
    const auto mean = [&](std::size_t field, double otherwise) {
        return (sum.fieldSums[field] + (sum.count - sum.fieldCounts[field]) * otherwise) / sum.count;
    };
    if (model.aod550)
        cell.clearSky.aod550 = mean(0, air.beta / betaFromAod(1.0));
    if (model.waterCm)
        cell.clearSky.waterCm = mean(1, air.waterCm);
    cell.gain = mean(2, 1.0);
    for (std::size_t i = 0; i < sum.basis.size(); ++i)
        cell.basisMeans[i] = float(sum.basis[i] / std::max(sum.weight, 1e-30));
    return cell;
}

/// How the product's grid changes with one column, and with one row, of the DEM.
struct Stretch {
    CellPoint perCol, perRow;

    [[nodiscard]] double coarsePerDemCell() const
    {
        return std::abs(perCol.col * perRow.row - perCol.row * perRow.col);
    }
};

Stretch stretchAt(const CellMapping& mapping, CellPoint onDem)
{
    const CellPoint at = mapping(onDem), right = mapping({onDem.col + 1.0, onDem.row}),
                    below = mapping({onDem.col, onDem.row + 1.0});
    return {{right.col - at.col, right.row - at.row}, {below.col - at.col, below.row - at.row}};
}

Window coveredCells(const CellMapping& mapping, const Window& frame)
{
    constexpr int divisions = 32;
    std::vector<CellPoint> points;
    for (int j = 0; j <= divisions; ++j)
        for (int i = 0; i <= divisions; ++i)
            points.push_back(mapping(
                {frame.col + frame.width * double(i) / divisions, frame.row + frame.height * double(j) / divisions}));
    return windowAround(points);
}

Window onProduct(const Window& cells, const Product& product)
{
    const Window bounds = product.georef().bounds();
    return cells.within(product.circlesTheGlobe() ? Window{-2 * bounds.width, 0, 5 * bounds.width, bounds.height}
                                                  : bounds);
}

void requireOverlap(const Dem& dem, const Product& product)
{
    const Georef& grid = product.georef();
    const Window cells = coveringWindow(dem.georef(), dem.bounds(), grid, CrsTransform(dem.georef().crs, grid.crs));
    // A DEM opposite to the grid's middle straddles the longitudes' seam, and so seems to span the grid.
    const bool straddles = grid.crs.isGeographic() && cells.width * grid.cellWidth > 350.0 &&
                           std::abs(dem.geometry().centre().latDeg) < 60.0;
    if (!onProduct(cells, product).empty() && (!straddles || grid.width * grid.cellWidth > 350.0))
        return;
    const MapPoint middle = CrsTransform(grid.crs, Crs::wgs84())(grid.toMap({0.5 * grid.width, 0.5 * grid.height}));
    const GeoPoint centre = dem.geometry().centre();
    throw BadInput(
        "no-overlap",
        fmt::format("{} does not cover the DEM: it lies around latitude {:.2f}, longitude {:.2f}, and the DEM around "
                    "{:.2f}, {:.2f}. Give a product of the DEM's area.",
                    product.name(), middle.y, wrapLongitude(middle.x), centre.latDeg, centre.lonDeg),
        "radiation");
}

/// Samples of `factor` x `factor` DEM cells keep the cost independent of the DEM's resolution.
Array2D<CellSums> sumTerrain(const Dem& dem, const Window& region, int factor, const CoarseCells& coarse,
                             const LightModel& model, const Progress& progress)
{
    const Window sampled = region.coarsened(factor);
    const Grid elevationsM = dem.averaged(sampled, factor, progress);
    std::array<Grid, 3> fields;
    const std::array sources{model.aod550, model.waterCm, model.clearSkyGain};
    for (std::size_t i = 0; i < fields.size(); ++i)
        if (sources[i])
            fields[i] = readAveraged(*sources[i], sampled, factor, progress);

    // Only the clear sky's relative change with elevation matters for the weights, so one sun serves.
    const auto typicalWm2 = [&](double elevationM) {
        return model.clearSky.light(0.5, 1.0, elevationM, dem.geometry().centre().latDeg).globalWm2(0.5);
    };
    const double gainPerM = (typicalWm2(3000.0) / typicalWm2(1000.0) - 1.0) / 2000.0;
    Array2D<CellSums> sums(coarse.window.width, coarse.window.height);
    for (int row = 0; row < sampled.height; ++row) {
        progress.throwIfCancelled();
        for (int col = 0; col < sampled.width; ++col) {
            const Window block =
                Window{(sampled.col + col) * factor, (sampled.row + row) * factor, factor, factor}.within(dem.bounds());
            const CellPoint onDem{block.col + 0.5 * block.width, block.row + 0.5 * block.height},
                at = (*coarse.mapping)(onDem);
            if (std::isnan(elevationsM(col, row) + at.col) ||
                !coarse.window.grown(1).contains(int(std::floor(at.col)), int(std::floor(at.row))))
                continue;
            Sample sample{{at.col - coarse.window.col, at.row - coarse.window.row},
                          {},
                          double(block.cells()),
                          elevationsM(col, row),
                          1.0 + gainPerM * (elevationsM(col, row) - 1000.0),
                          dem.geometry().frameAt(onDem).up};
            for (std::size_t i = 0; i < fields.size(); ++i)
                sample.fields[i] = fields[i].empty() ? noData : fields[i](col, row);
            sample.clearSkyWeight *= std::isnan(sample.fields[2]) ? 1.0F : sample.fields[2];
            if (factor > 1) {
                const Stretch stretch = stretchAt(*coarse.mapping, onDem);
                sample.halfSize = {std::fmin(0.5, 0.5 * std::hypot(stretch.perCol.col * block.width,
                                                                   stretch.perRow.col * block.height)),
                                   std::fmin(0.5, 0.5 * std::hypot(stretch.perCol.row * block.width,
                                                                   stretch.perRow.row * block.height))};
            }
            addSample(sample, sums);
        }
    }
    return sums;
}

} // namespace

CellMapping::CellMapping(const Dem& dem, const Window& region, const Product& product, CellPoint centreOnDem)
    : m_spacing(int(std::clamp(2000.0 / dem.geometry().cellSizeM(), 4.0, 4096.0))), m_nodes(region.coarsened(m_spacing))
{
    const Georef& grid = product.georef();
    std::vector<MapPoint> points;
    for (int row = m_nodes.row; row <= m_nodes.endRow(); ++row)
        for (int col = m_nodes.col; col <= m_nodes.endCol(); ++col)
            points.push_back(dem.georef().toMap({double(col) * m_spacing, double(row) * m_spacing}));
    points.push_back(dem.georef().toMap(centreOnDem));
    CrsTransform(dem.georef().crs, grid.crs).apply(points);
    m_lattice = Array2D<CellPoint>(m_nodes.width + 1, m_nodes.height + 1);
    for (std::size_t i = 0; i < m_lattice.size(); ++i)
        m_lattice[i] = grid.toCell(points[i]);
    m_columnsAround = grid.crs.isGeographic() ? 360.0 / grid.cellWidth : 0.0;
    m_centreCol = grid.toCell(points.back()).col;
}

CellPoint CellMapping::operator()(CellPoint onDem) const noexcept
{
    const double x = onDem.col / m_spacing - m_nodes.col, y = onDem.row / m_spacing - m_nodes.row;
    const int i = std::clamp(int(x), 0, m_nodes.width - 1), j = std::clamp(int(y), 0, m_nodes.height - 1);
    const auto shortWay = [&](double cols) {
        return m_columnsAround > 0.0 && std::abs(cols) > 0.5 * m_columnsAround ? std::remainder(cols, m_columnsAround)
                                                                               : cols;
    };
    const auto mix = [&](CellPoint a, CellPoint b, double share) {
        return CellPoint{a.col + shortWay(b.col - a.col) * share, a.row + (b.row - a.row) * share};
    };
    const CellPoint at = mix(mix(m_lattice(i, j), m_lattice(i + 1, j), x - i),
                             mix(m_lattice(i, j + 1), m_lattice(i + 1, j + 1), x - i), y - j);
    return {m_centreCol + shortWay(at.col - m_centreCol), at.row};
}

SkyLight CoarseCell::clearLight(double mu, double topWm2) const noexcept
{
    const SkyLight low = clearSky.light(mu, topWm2, elevationM - elevationSpreadM, latDeg);
    const SkyLight high = clearSky.light(mu, topWm2, elevationM + elevationSpreadM, latDeg);
    return {0.5 * gain * (low.beamNormalWm2 + high.beamNormalWm2), 0.5 * gain * (low.diffuseWm2 + high.diffuseWm2)};
}

CoarseCells::CoarseCells(const Dem& dem, const Window& frame, const Product& product, const LightModel& model,
                         int margin, const Progress& progress)
{
    requireOverlap(dem, product);
    const CellPoint centre{frame.col + 0.5 * frame.width, frame.row + 0.5 * frame.height};
    mapping.emplace(dem, frame, product, centre);
    covering = onProduct(coveredCells(*mapping, frame), product);
    const Stretch stretch = stretchAt(*mapping, centre);
    if (covering.empty() || !(stretch.coarsePerDemCell() > 0.0)) {
        covering = {};
        return;
    }
    window = onProduct(covering.grown(margin), product);
    sideInDemCells = 1.0 / std::max(std::hypot(stretch.perCol.col, stretch.perRow.col),
                                    std::hypot(stretch.perCol.row, stretch.perRow.row));
    const auto reach = [&](CellPoint other) { // in DEM cells, across the margin and a slanting cell
        return int(std::min(1e8, (margin + 1.5) * (std::abs(other.col) + std::abs(other.row)) /
                                     stretch.coarsePerDemCell())) +
               1;
    };
    const int cols = reach(stretch.perRow), rows = reach(stretch.perCol);
    const Window region =
        Window{frame.col - cols, frame.row - rows, frame.width + 2 * cols, frame.height + 2 * rows}.within(
            dem.bounds());
    mapping.emplace(dem, region, product, centre);

    constexpr double samplesPerSide = 12.0, mostSamples = 2e6;
    int factor = 1;
    while ((factor < dem.overviewFactor() &&
            2.0 * factor * samplesPerSide <= std::min({sideInDemCells, region.width / 8.0, region.height / 8.0})) ||
           (double(region.coarsened(factor).cells()) > mostSamples && 4.0 * factor <= sideInDemCells))
        factor *= 2;
    const Array2D<CellSums> sums = sumTerrain(dem, region, factor, *this, model, progress);
    cells = Array2D<CoarseCell>(window.width, window.height);
    for (std::size_t i = 0; i < cells.size(); ++i)
        cells[i] = finish(sums[i], model);
}

} // namespace firnlight
