#include "engine/stats/frechet.h"

#include <algorithm>
#include <cmath>
#include <vector>

namespace firnlight {

double frechetDistance(std::span<const double> a, std::span<const double> b)
{
    if (a.empty() || b.empty())
        return NAN;
    // One row of the table, after a column that lies off it.
    std::vector<double> row(b.size() + 1, INFINITY);
    for (std::size_t i = 0; i < a.size(); ++i) {
        double diagonal = i == 0 ? 0.0 : INFINITY;
        for (std::size_t j = 0; j < b.size(); ++j) {
            const double before = std::min({diagonal, row[j], row[j + 1]});
            diagonal = row[j + 1];
            row[j + 1] = std::max(std::abs(a[i] - b[j]), before);
        }
    }
    return row.back();
}

} // namespace firnlight
