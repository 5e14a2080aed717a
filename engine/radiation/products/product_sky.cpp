#include "engine/radiation/products/product_sky.h"

#include "engine/core/parallel.h"
#include "engine/radiation/model/timeline.h"
#include "engine/radiation/products/product_index.h"
#include "engine/radiation/products/product_sampler.h"
#include "engine/sun/daylight.h"

#include <fmt/format.h>

namespace firnlight {
namespace {

/// The first step that ends after `time`.
std::size_t stepAfter(const Product& product, UnixTime time)
{
    const std::vector<ProductStep>& steps = product.steps();
    return std::ranges::upper_bound(steps, time, {}, [](const ProductStep& step) { return step.interval.end; }) -
           steps.begin();
}

/// `before` at 0 and `after` at 1. Twilight glow is not carried into a gap.
CoarseSky blend(CoarseSky before, const CoarseSky& after, float share)
{
    before.extraDiffuseWm2 = before.highestIndex = {};
    if (after.beamIndex.empty())
        before.beamIndex = {};
    for (Grid CoarseSky::*part : {&CoarseSky::index, &CoarseSky::beamIndex})
        for (std::size_t i = 0; i < (before.*part).size(); ++i)
            (before.*part)[i] = std::lerp((before.*part)[i], (after.*part)[i], share);
    return before;
}

/// The frame that holds the window's centre, and the window if that reaches beyond it.
Window frameAround(const Dem& dem, const Window& window)
{
    const Window frame = dem.frameAt(window.col + window.width / 2, window.row + window.height / 2);
    const int col = std::min(frame.col, window.col), row = std::min(frame.row, window.row);
    return {col, row, std::max(frame.endCol(), window.endCol()) - col, std::max(frame.endRow(), window.endRow()) - row};
}

class ProductField final : public SkyField {
public:
    ProductField(ProductPtr product, DownscaleMethod method, const Dem& dem, const Window& window,
                 const LightModel& model, double stepSeconds, const Progress& progress)
        : m_product(std::move(product)), m_smooth(method == DownscaleMethod::AllSky),
          m_place(placeUnder(dem.geometry().frameAtCentreOf(frameAround(dem, window)).up)),
          // A cell's pull on the smooth surface falls to a quarter with each cell of distance.
          m_coarse(dem, frameAround(dem, window), *m_product, model, m_smooth ? 3 : 1, progress),
          m_index(*m_product, m_coarse, method, model.split, stepSeconds), m_capsPeaks(model.capsPeaks)
    {
        if (std::ranges::any_of(m_coarse.cells.values(), &CoarseCell::hasTerrain))
            m_sampler.emplace(window, m_coarse, m_smooth);
        if (m_coarse.covering.empty() || (m_sampler && !m_sampler->coversAll()))
            progress.doubt("partial-cover", fmt::format("{} covers only a part of the DEM; the rest gets no result.",
                                                        m_product->name()));
    }

    bool load(Interval span, const Progress& progress) override
    {
        if (!m_sampler || (m_readyStep.contains(span.start) && span.end <= m_readyStep.end))
            return true;
        m_readyStep = {};
        m_pieces.clear();
        m_bridged.clear();
        const std::vector<ProductStep>& steps = m_product->steps();
        const std::size_t first = stepAfter(*m_product, span.start);
        std::size_t end = first;
        while (end < steps.size() && (steps[end].interval.start < span.end || steps[end].interval.start <= span.start))
            ++end;
        m_index.prepare(first, end, progress);

        UnixTime covered = span.start;
        for (std::size_t step = first; step < end; ++step) {
            if (!m_index.isUsable(step))
                continue;
            if (steps[step].interval.start > covered && !bridge({covered, steps[step].interval.start}, progress))
                return false;
            if (m_index.hasHoles(step))
                progress.doubt(
                    "bridged-gap",
                    fmt::format(
                        "Some cells of {} over the DEM have no value at times; they take the sky of their neighbours.",
                        m_product->name()));
            m_pieces.push_back({steps[step].interval, true, m_index.sky(step)});
            covered = steps[step].interval.end;
        }
        if ((covered < span.end || m_pieces.empty()) && !bridge({covered, span.end}, progress))
            return false;
        parallelFor(m_smooth ? int(m_pieces.size()) : 0, [&](int i) { smoothen(m_pieces[i]); });
        if (m_pieces.size() == 1 && m_pieces[0].isMeasured)
            m_readyStep = m_pieces[0].interval;
        return true;
    }

    std::vector<Interval> bridged() const override { return m_bridged; }

    long stateKey(UnixTime time) const override
    {
        const auto piece =
            std::ranges::upper_bound(m_pieces, time, {}, [](const Piece& one) { return one.interval.start; });
        const bool inside =
            piece != m_pieces.begin() && (time < (piece - 1)->interval.end || (piece - 1)->interval.isInstant());
        return inside ? piece - 1 - m_pieces.begin() : -1;
    }

    void fill(UnixTime time, const Window& cells, SkyPatch& patch) const override
    {
        const long key = stateKey(time);
        patch.hasBeamIndex = patch.hasExtraDiffuse = false;
        if (key < 0) { // night, or no product here at all
            patch.index.fill(m_sampler ? 0.0F : noData);
        } else {
            const Piece& piece = m_pieces[key];
            const auto sample = [&](const Grid& values, const SmoothField& field, SkyPatch::Plane& plane) {
                if (!values.empty())
                    m_smooth ? m_sampler->fill(field, cells, plane) : m_sampler->fill(values, cells, plane);
                return !values.empty();
            };
            sample(piece.sky.index, piece.index, patch.index);
            patch.hasBeamIndex = sample(piece.sky.beamIndex, piece.beamIndex, patch.beamIndex);
            patch.hasExtraDiffuse = sample(piece.sky.extraDiffuseWm2, piece.extraDiffuse, patch.extraDiffuseWm2);
        }
        if (m_sampler)
            m_sampler->markUncovered(cells, patch.index);
    }

private:
    struct Piece {
        Interval interval;
        bool isMeasured = false;
        CoarseSky sky;
        SmoothField index, beamIndex, extraDiffuse;
    };

    void smoothen(Piece& piece) const
    {
        const auto smooth = [&](const Grid& values, const Grid& ceilings = {}) {
            return values.empty() ? SmoothField()
                                  : SmoothField(values, m_coarse.cells, m_capsPeaks ? &ceilings : nullptr);
        };
        piece.index = smooth(piece.sky.index, piece.sky.highestIndex);
        piece.beamIndex = smooth(piece.sky.beamIndex);
        piece.extraDiffuse = smooth(piece.sky.extraDiffuseWm2);
    }

    /// The nearest usable step in one direction, and the gap grown to it. The search ends once that is too long.
    std::optional<std::size_t> searchFrom(Interval& gap, bool forwards)
    {
        const std::vector<ProductStep>& steps = m_product->steps();
        const std::size_t next = stepAfter(*m_product, forwards ? gap.end : gap.start);
        for (std::size_t step = forwards ? next : next - 1; step < steps.size();
             forwards ? ++step : --step) { // below 0 it wraps
            const Interval candidate = steps[step].interval;
            const Interval grown =
                forwards ? Interval{gap.start, std::max(gap.end, candidate.start)} : Interval{candidate.end, gap.end};
            if (!m_index.hasDaylight(step))
                continue;
            gap = grown;
            if (m_index.isUsable(step))
                return step;
            if (daylightSeconds(gap, m_place) > longestBridgedGapS)
                break;
        }
        return std::nullopt;
    }

    /// Adds pieces for `part` of a gap, between the skies on either side. Returns false if the gap is too long.
    bool bridge(Interval part, const Progress& progress)
    {
        // Less daylight than this lies between a time step's middle and its edge, where no value is asked for.
        constexpr double negligibleS = 300.0, pieceS = 1800.0;
        const double daylightS = daylightSeconds(part, m_place);
        if (part.isInstant() ? sunPosition(part.start, m_place).elevationRad <= 0.0 : daylightS <= 0.0)
            return true;
        Interval gap = part;
        const std::optional<std::size_t> before = searchFrom(gap, false), after = searchFrom(gap, true);
        // Beyond the product's ends, the gap runs from the end to the time that is asked for.
        const double gapDaylightS = daylightSeconds(gap, m_place);
        if ((!before && !after) || gapDaylightS > longestBridgedGapS)
            return !part.isInstant() && daylightS < std::min(negligibleS, part.seconds()) && !m_pieces.empty();
        const CoarseSky from = m_index.sky(before ? *before : *after), to = m_index.sky(after ? *after : *before);
        for (const Interval piece : timeSteps(part, pieceS))
            m_pieces.push_back(
                {piece, false,
                 blend(from, to, gap.isInstant() ? 0.0F : float((piece.middle() - gap.start) / gap.seconds()))});
        // A step whose little daylight lies between the positions of the sun is there, and is no gap.
        double missingS = gapDaylightS;
        const std::vector<ProductStep>& steps = m_product->steps();
        for (std::size_t step = stepAfter(*m_product, gap.start);
             step < steps.size() && steps[step].interval.start < gap.end; ++step)
            missingS -= m_index.hasDaylight(step) ? 0.0 : daylightSeconds(steps[step].interval, m_place);
        if (missingS >= negligibleS) {
            m_bridged.push_back(part);
            reportGap(gap, progress);
        }
        return true;
    }

    void reportGap(Interval gap, const Progress& progress)
    {
        constexpr int mostListed = 1;
        if (++m_gapsReported <= mostListed)
            progress.doubt("bridged-gap",
                           fmt::format("{} has no values from {} to {}; the gap is bridged with the sky beside it.",
                                       m_product->name(), formatIsoTime(gap.start), formatIsoTime(gap.end)));
        else
            progress.doubt(
                "bridged-gap",
                fmt::format("{} has more gaps of up to 3 hours of daylight; they are bridged too.", m_product->name()));
    }

    ProductPtr m_product;
    bool m_smooth;
    GeoPoint m_place;
    CoarseCells m_coarse;
    ProductIndex m_index;
    bool m_capsPeaks;
    std::optional<ProductSampler> m_sampler;
    std::vector<Piece> m_pieces;
    std::vector<Interval> m_bridged;
    Interval m_readyStep; ///< if one step is all that is loaded: later days or instants within it need no work
    int m_gapsReported = 0;
};

class ProductSky final : public SkySource {
public:
    ProductSky(ProductPtr product, DownscaleMethod method) : m_product(std::move(product)), m_method(method) {}

    std::string name() const override { return m_product->name(); }
    Interval span() const override { return m_product->span(); }

    std::vector<UnixTime> changes(Interval span) const override
    {
        const std::vector<ProductStep>& steps = m_product->steps();
        std::vector<UnixTime> edges;
        for (std::size_t i = stepAfter(*m_product, span.start); i < steps.size() && steps[i].interval.start < span.end;
             ++i)
            for (const UnixTime edge : {steps[i].interval.start, steps[i].interval.end})
                if (edge > (edges.empty() ? span.start : edges.back()) && edge < span.end)
                    edges.push_back(edge);
        return edges;
    }

    std::unique_ptr<SkyField> over(const Dem& dem, const Window& window, const LightModel& model, double stepSeconds,
                                   const Progress& progress) const override
    {
        return std::make_unique<ProductField>(m_product, m_method, dem, window, model, stepSeconds, progress);
    }

private:
    ProductPtr m_product;
    DownscaleMethod m_method;
};

} // namespace

SkySourcePtr productSky(ProductPtr product, DownscaleMethod method)
{
    return std::make_shared<ProductSky>(std::move(product), method);
}

LightModel asInPaper(LightModel model)
{
    model.diffuse = DiffuseModel::Isotropic;
    model.reflection = Reflection::None;
    model.solidAngleSkyView = true;
    return model;
}

} // namespace firnlight
