#include "engine/networks/siting.h"

#include "engine/core/error.h"
#include "engine/core/parallel.h"
#include "engine/core/text.h"
#include "engine/stats/kmeans.h"

#include <fmt/format.h>

namespace firnlight {
namespace {

constexpr double fitsPerEffort = 20e6;
/// Independent searches. Their number is fixed, so that the result does not depend on the threads.
constexpr int chains = 4;
/// The error of the area's mean is a few times smaller than the map's, and matters as much.
constexpr double meanErrorWeight = 10.0;
/// At first a move may raise the cost by about this share; the allowance falls to 0 as the work is used up.
constexpr double startingAllowance = 0.03;

bool contains(const Network& network, std::size_t spot) noexcept
{
    return std::ranges::find(network, spot) != network.end();
}

/// The allowed spots, and the rule that some station is lit at each end of the day.
struct Candidates {
    Network all, early, late; ///< the last two are empty where the rule is met already or cannot be

    Candidates(const SitingStudy& study, std::size_t count)
    {
        const std::vector<Spot>& spots = study.spots();
        for (std::size_t spot = 0; spot < spots.size(); ++spot) {
            if (!spots[spot].allowed)
                continue;
            all.push_back(spot);
            if (spots[spot].litEarly)
                early.push_back(spot);
            if (spots[spot].litLate)
                late.push_back(spot);
        }
        const std::size_t free = count - study.kept().size();
        if (count < 3 || free == 0 || anyLit(study, study.kept(), &Spot::litEarly))
            early.clear();
        if (count < 3 || free < (early.empty() ? 1U : 2U) || anyLit(study, study.kept(), &Spot::litLate))
            late.clear();
    }

    static bool anyLit(const SitingStudy& study, const Network& network, bool Spot::*when) noexcept
    {
        return std::ranges::any_of(network, [&](std::size_t spot) { return study.spots()[spot].*when; });
    }
};

/// One random stream's share of the work.
class Chain {
public:
    Chain(const SitingStudy& study, const Candidates& candidates, const SitingSettings& settings, int number)
        : m_study(study), m_candidates(candidates), m_settings(settings), m_random({settings.seed, number}),
          m_budget(settings.effort * fitsPerEffort / chains)
    {
    }

    void run(const Progress& progress)
    {
        m_best = m_current = randomNetwork();
        m_bestCost = m_currentCost = cost(m_current, INFINITY);
        const bool canChange = m_settings.count > m_study.kept().size();
        for (double reported = 0.0; canChange && m_spent < m_budget && !isGoodEnough();) {
            if (m_settings.method == SitingMethod::Random || m_spent < 0.02 * m_budget)
                offer(randomNetwork(), m_bestCost);
            else
                move();
            if (const double done = m_spent / m_budget; done - reported > 0.02)
                progress.advance(done - std::exchange(reported, done));
        }
    }

    [[nodiscard]] Proposal proposal() const { return {m_best, m_tried}; }
    [[nodiscard]] double bestCost() const noexcept { return m_bestCost; }

private:
    /// The squared errors summed over the searched scenes; it gives up once they pass `limit`.
    double cost(const Network& network, double limit) noexcept
    {
        const Scenes& set = m_study.searched();
        const double meanWeight = m_settings.method == SitingMethod::Search ? meanErrorWeight : 0.0;
        double sum = 0.0;
        std::size_t number = 0;
        for (; number < set.scenes.size() && sum < limit; ++number) {
            const PatternSums& area = set.scenes[number].area;
            const Pattern pattern = m_study.fit(network, set, number);
            const double meanError = area.meanOf(pattern) - area.meanWm2();
            sum += area.meanSquaredError(pattern) + meanWeight * meanError * meanError;
        }
        // A fit takes longer with more stations.
        m_spent += static_cast<double>(number) * (0.75 + static_cast<double>(network.size()) / 16.0);
        ++m_tried;
        return sum;
    }

    void offer(const Network& network, double limit)
    {
        m_spent += 1.0;
        if ((!m_candidates.early.empty() && !Candidates::anyLit(m_study, network, &Spot::litEarly)) ||
            (!m_candidates.late.empty() && !Candidates::anyLit(m_study, network, &Spot::litLate)))
            return;
        const double sum = cost(network, limit);
        if (!(sum < limit))
            return;
        m_current = network;
        m_currentCost = sum;
        if (sum < m_bestCost) {
            m_best = network;
            m_bestCost = sum;
        }
    }

    /// The search's cost is never less than the map's own squared error.
    [[nodiscard]] bool isGoodEnough() const noexcept
    {
        return m_settings.goodEnoughRmse &&
               std::sqrt(m_bestCost / static_cast<double>(m_study.searched().scenes.size())) <=
                   *m_settings.goodEnoughRmse;
    }

    std::size_t anyOf(const Network& spots) noexcept { return spots[m_random.below(spots.size())]; }

    const Network& randomNetwork()
    {
        m_trial = m_study.kept();
        const auto add = [&](const Network& spots) {
            if (const std::size_t spot = anyOf(spots); !contains(m_trial, spot))
                m_trial.push_back(spot);
        };
        for (const Network* lit : {&m_candidates.early, &m_candidates.late})
            if (!lit->empty())
                add(*lit);
        while (m_trial.size() < m_settings.count)
            add(m_candidates.all);
        return m_trial;
    }

    /// Sends one site to any allowed spot, or a few steps aside.
    void move()
    {
        const std::size_t kept = m_study.kept().size(), site = kept + m_random.below(m_settings.count - kept);
        std::optional<std::size_t> target = anyOf(m_candidates.all);
        if (m_random.below(4) == 0) {
            const CellPoint from = m_study.spots()[m_current[site]].cell;
            const auto step = [&] { return (m_random.uniform() - 0.5) * 7.0 * m_study.spacing(); };
            target = m_study.spotAt({from.col + step(), from.row + step()});
        }
        if (!target || !m_study.spots()[*target].allowed || contains(m_current, *target)) {
            m_spent += 1.0;
            return;
        }
        m_trial = m_current;
        m_trial[site] = *target;
        const double allowance = startingAllowance * (1.0 - m_spent / m_budget) * -std::log1p(-m_random.uniform());
        offer(m_trial, m_currentCost * (1.0 + allowance));
    }

    const SitingStudy& m_study;
    const Candidates& m_candidates;
    const SitingSettings& m_settings;
    RandomStream m_random;
    double m_budget, m_spent = 0.0;
    std::size_t m_tried = 0;
    Network m_best, m_current, m_trial;
    double m_bestCost = 0.0, m_currentCost = 0.0;
};

Proposal bestOfChains(const SitingStudy& study, const SitingSettings& settings, const Progress& progress)
{
    const Candidates candidates(study, settings.count);
    std::vector<Proposal> proposals(chains);
    std::vector<double> costs(chains);
    parallelFor(chains, [&](int number) {
        Chain chain(study, candidates, settings, number);
        chain.run(progress.part(1.0 / chains));
        proposals[number] = chain.proposal();
        costs[number] = chain.bestCost();
    });
    Proposal best{proposals[std::ranges::min_element(costs) - costs.begin()].network};
    for (const Proposal& proposal : proposals)
        best.tried += proposal.tried;
    return best;
}

std::vector<Features> terrainFeatures(const std::vector<Spot>& spots)
{
    std::vector<Features> features;
    features.reserve(spots.size());
    for (const Spot& spot : spots) {
        const auto aspectRad = static_cast<float>(radians(spot.aspectDeg));
        features.push_back({spot.slopeDeg, std::sin(aspectRad), std::cos(aspectRad), spot.skyView});
    }
    standardise(features);
    return features;
}

/// Each kept station stands for the nearest cluster still free. A cluster with no allowed spot gets the likest one.
Proposal fromClusters(const SitingStudy& study, const SitingSettings& settings)
{
    RandomStream random({settings.seed});
    const std::vector<Features> features = terrainFeatures(study.spots());
    const Clusters clusters = kMeans(features, settings.count, random);
    std::vector<std::size_t> free(settings.count);
    std::iota(free.begin(), free.end(), 0);
    Proposal proposal{.tried = 1};
    const auto place = [&](std::size_t spot, std::size_t cluster) {
        proposal.network.push_back(spot);
        proposal.shares.push_back(static_cast<double>(std::ranges::count(clusters.ofPoint, cluster)) /
                                  static_cast<double>(features.size()));
        std::erase(free, cluster);
    };
    for (const std::size_t spot : study.kept())
        place(spot, std::ranges::min(free, {}, [&](std::size_t cluster) {
                  return squaredDistance(features[spot], clusters.centres[cluster]);
              }));
    Network open = Candidates(study, settings.count).all;
    while (!free.empty()) {
        const std::size_t cluster = free.front();
        Network members;
        std::ranges::copy_if(open, std::back_inserter(members),
                             [&](std::size_t spot) { return clusters.ofPoint[spot] == cluster; });
        const auto unlikeness = [&](std::size_t spot) {
            return squaredDistance(features[spot], clusters.centres[cluster]);
        };
        place(members.empty() ? std::ranges::min(open, {}, unlikeness) : members[random.below(members.size())],
              cluster);
        std::erase(open, proposal.network.back());
    }
    return proposal;
}

} // namespace

std::size_t allowedSpots(const SitingStudy& study) noexcept
{
    return std::ranges::count(study.spots(), true, &Spot::allowed);
}

Proposal proposeNetwork(const SitingStudy& study, const SitingSettings& settings, const Progress& progress)
{
    const std::size_t kept = study.kept().size(), room = allowedSpots(study);
    if (settings.count < std::max<std::size_t>(kept, 1))
        throw BadInput("clashing-settings",
                       fmt::format("‹count› is {}, but it includes the {} of ‹keep›. Raise it to {} for one new site.",
                                   settings.count, counted(kept, "station"), kept + 1),
                       "count");
    if (settings.count - kept > room)
        throw BadInput("clashing-settings",
                       fmt::format("There are more stations than cells to put them in: {} for {}. Lower ‹count›, raise "
                                   "‹max-slope› or widen the area.",
                                   counted(settings.count - kept, "new station"), counted(room, "allowed cell")),
                       "count");
    progress.throwIfCancelled();
    return settings.method == SitingMethod::KMeans ? fromClusters(study, settings)
                                                   : bestOfChains(study, settings, progress);
}

double weightedMeanRmse(const SitingStudy& study, const Proposal& proposal)
{
    const Scenes& set = study.heldOut();
    double squares = 0.0;
    for (std::size_t scene = 0; scene < set.scenes.size(); ++scene) {
        double error = -set.scenes[scene].area.meanWm2();
        for (std::size_t i = 0; i < proposal.shares.size(); ++i)
            error += proposal.shares[i] * set.readings.row(static_cast<int>(proposal.network[i]))[scene].lightWm2;
        squares += error * error;
    }
    return std::sqrt(squares / static_cast<double>(set.scenes.size()));
}

} // namespace firnlight
