#include "engine/stations/estimates/calibration.h"

#include "engine/core/text.h"

#include <fmt/format.h>

#include <map>

namespace firnlight {

YearFolds::YearFolds(const Station& record, const Rows& isMeasured, const std::string& what)
    : m_description{.station = record.name, .place = *record.place}, m_groups(record.times.size())
{
    constexpr int mostGroups = 5;
    const bool monthly = record.stepSeconds == secondsPerMonth;
    const std::size_t leastRows = monthly ? 24 : 365;
    std::map<int, std::size_t> rowsByYear;
    std::size_t rows = 0;
    for (std::size_t row = 0; row < m_groups.size(); ++row) {
        m_groups[row] = solarDate(record.times[row], record.place->lonDeg).year;
        if (isMeasured(row)) {
            ++rowsByYear[m_groups[row]];
            ++rows;
        }
    }
    if (rows < leastRows ||
        std::ranges::count_if(rowsByYear, [&](const auto& year) { return 6 * year.second >= leastRows; }) < 2)
        throw TooShort(fmt::format("The record of {} is too short to calibrate: it has {} with {}, in {}. It takes {} "
                                   "spread over at least two years, "
                                   "so that whole years can be left out to score the fit.",
                                   record.name, counted(rows, monthly ? "month" : "day"), what,
                                   counted(rowsByYear.size(), "year"), leastRows));
    m_description.firstYear = rowsByYear.begin()->first;
    m_description.lastYear = rowsByYear.rbegin()->first;
    std::map<int, int> groupOfYear;
    for (const auto& year : rowsByYear)
        groupOfYear.emplace(year.first, static_cast<int>(groupOfYear.size()) % mostGroups);
    m_count = std::min(mostGroups, static_cast<int>(groupOfYear.size()));
    for (int& entry : m_groups) {
        const auto group = groupOfYear.find(entry);
        entry = group == groupOfYear.end() ? -1 : group->second;
    }
}

void YearFolds::forEach(const std::function<void(const Rows&, const Rows&)>& fitAndEstimate) const
{
    for (int group = 0; group < m_count; ++group)
        fitAndEstimate([&](std::size_t row) { return m_groups[row] != group; },
                       [&](std::size_t row) { return m_groups[row] == group; });
}

Calibration YearFolds::describe(std::string model, std::vector<double> coefficients) const
{
    Calibration calibration = m_description;
    calibration.model = std::move(model);
    calibration.coefficients = std::move(coefficients);
    return calibration;
}

} // namespace firnlight
