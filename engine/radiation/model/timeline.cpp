#include "engine/radiation/model/timeline.h"

#include <cmath>

namespace firnlight {
namespace {

int piecesIn(Interval span, double seconds)
{
    constexpr double rounding = 1e-6;
    return std::max(1, int(std::ceil(span.seconds() / seconds - rounding)));
}

} // namespace

std::vector<Interval> timeSteps(Interval span, double stepSeconds, std::span<const UnixTime> edges)
{
    std::vector<Interval> steps;
    const auto divide = [&](Interval piece) {
        const int count = piecesIn(piece, stepSeconds);
        for (int i = 0; i < count; ++i)
            steps.push_back(
                {piece.start + piece.seconds() * i / count, piece.start + piece.seconds() * (i + 1) / count});
    };
    UnixTime start = span.start;
    for (const UnixTime edge : edges)
        if (edge > start && edge < span.end) {
            divide({start, edge});
            start = edge;
        }
    divide({start, span.end});
    return steps;
}

std::vector<Interval> regularPieces(Interval span, double seconds)
{
    std::vector<Interval> pieces(piecesIn(span, seconds));
    for (std::size_t i = 0; i < pieces.size(); ++i)
        pieces[i] = {span.start + double(i) * seconds, span.start + double(i + 1) * seconds};
    pieces.back().end = span.end;
    return pieces;
}

} // namespace firnlight
