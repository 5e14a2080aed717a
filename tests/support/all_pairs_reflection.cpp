#include "tests/support/all_pairs_reflection.h"

namespace firnlight::test {
namespace {

/// In axes along the columns, along the rows and up.
Vec3 normalOf(const Grid& z, double cellM, int col, int row)
{
    const int left = std::max(col - 1, 0), right = std::min(col + 1, z.width() - 1);
    const int above = std::max(row - 1, 0), below = std::min(row + 1, z.height() - 1);
    return Vec3{(z(left, row) - z(right, row)) / (cellM * (right - left)),
                (z(col, above) - z(col, below)) / (cellM * (below - above)), 1.0}
        .unit();
}

bool inSight(const Grid& z, int col, int row, int toCol, int toRow)
{
    const int steps = std::max(std::abs(toCol - col), std::abs(toRow - row));
    for (int step = 1; step < steps; ++step) {
        const double t = static_cast<double>(step) / steps, x = col + t * (toCol - col), y = row + t * (toRow - row);
        const int c = std::min(static_cast<int>(x), z.width() - 2), r = std::min(static_cast<int>(y), z.height() - 2);
        const double ground =
            std::lerp(std::lerp(z(c, r), z(c + 1, r), x - c), std::lerp(z(c, r + 1), z(c + 1, r + 1), x - c), y - r);
        if (ground > std::lerp(z(col, row), z(toCol, toRow), t) + 0.01)
            return false;
    }
    return true;
}

} // namespace

double reflectedByPatch(double leavingWm2, double areaM2, const Vec3& senderNormal, const Vec3& receiverNormal,
                        const Vec3& offsetM)
{
    const double receiving = receiverNormal.dot(offsetM.unit()), sending = -senderNormal.dot(offsetM.unit());
    if (!(receiving > 0.0 && sending > 0.0))
        return 0.0;
    return leavingWm2 * receiving * sending * areaM2 / (pi * offsetM.dot(offsetM));
}

Grid reflectedByAllPairs(const Grid& elevationsM, double cellM, const Grid& albedo, const Grid& incoming)
{
    const int width = elevationsM.width(), cells = static_cast<int>(elevationsM.size());
    std::vector<Vec3> normals(cells);
    for (int i = 0; i < cells; ++i)
        normals[i] = normalOf(elevationsM, cellM, i % width, i / width);
    Grid factors(cells, cells);
    for (int to = 0; to < cells; ++to)
        for (int from = 0; from < cells; ++from) {
            const int cols = from % width - to % width, rows = from / width - to / width;
            const double factor = reflectedByPatch(1.0, cellM * cellM / normals[from].z, normals[from], normals[to],
                                                   {cols * cellM, rows * cellM, elevationsM[from] - elevationsM[to]});
            if (factor > 0.0 && inSight(elevationsM, to % width, to / width, from % width, from / width))
                factors(from, to) = static_cast<float>(factor);
        }
    Grid reflected(width, elevationsM.height());
    for (int bounce = 0; bounce < 12; ++bounce)
        for (int to = 0; to < cells; ++to) {
            double sum = 0.0;
            for (int from = 0; from < cells; ++from)
                sum += factors(from, to) * albedo[from] * (incoming[from] + reflected[from]);
            reflected[to] = static_cast<float>(sum);
        }
    return reflected;
}

} // namespace firnlight::test
