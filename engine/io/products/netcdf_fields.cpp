#include "engine/core/error.h"
#include "engine/core/text.h"
#include "engine/io/products/netcdf_axes.h"

#include <fmt/format.h>
#include <netcdf.h>

#include <list>
#include <map>
#include <mutex>

namespace firnlight {
namespace {

/// From stored numbers to values, by the CF conventions.
class Packing {
public:
    Packing(const NetcdfHandle& file, int variable)
        : m_scale(file.number(variable, "scale_factor", 1.0)), m_offset(file.number(variable, "add_offset", 0.0))
    {
        const int type = file.type(variable);
        if (lowerCase(file.text(variable, "_Unsigned")) == "true")
            m_wrap = type == NC_BYTE ? 256.0 : (type == NC_SHORT ? 65536.0 : 0.0);
        m_fills = file.numbers(variable, "missing_value");
        m_fills.push_back(file.number(variable, "_FillValue", defaultFill(type)));
        for (double& fill : m_fills)
            fill = type == NC_FLOAT ? double(float(fill)) : unsignedValue(fill);

        const std::vector<double> range = file.numbers(variable, "valid_range");
        m_low = unsignedValue(range.size() == 2 ? range[0] : file.number(variable, "valid_min", -INFINITY));
        m_high = unsignedValue(range.size() == 2 ? range[1] : file.number(variable, "valid_max", INFINITY));
        // CF wants the range in stored numbers, but packed files often give it unpacked, as floats.
        nc_type rangeType = type;
        nc_inq_atttype(file.id(), variable, range.size() == 2 ? "valid_range" : "valid_max", &rangeType);
        if (rangeType != type && (rangeType == NC_FLOAT || rangeType == NC_DOUBLE) && m_scale > 0.0) {
            m_low = (m_low - m_offset) / m_scale - 0.5;
            m_high = (m_high - m_offset) / m_scale + 0.5;
        }
    }

    float operator()(double stored) const noexcept
    {
        stored = unsignedValue(stored);
        if (stored < m_low || stored > m_high || std::ranges::find(m_fills, stored) != m_fills.end())
            return noData;
        return float(stored * m_scale + m_offset);
    }

private:
    [[nodiscard]] double unsignedValue(double stored) const noexcept { return stored < 0.0 ? stored + m_wrap : stored; }
    [[nodiscard]] double defaultFill(int type) const noexcept
    {
        if (type == NC_FLOAT || type == NC_DOUBLE)
            return NC_FILL_DOUBLE;
        if (type == NC_USHORT || (type == NC_SHORT && m_wrap > 0.0))
            return NC_FILL_USHORT;
        return NAN; // packed values use the whole range of a signed type
    }

    double m_scale, m_offset, m_wrap = 0.0, m_low = 0.0, m_high = 0.0;
    std::vector<double> m_fills;
};

struct Variable {
    int id = 0;
    NetcdfAxes axes;
    NetcdfGrid grid;
    Packing packing;
    std::size_t times = 1, leads = 1, members = 1;
    std::vector<double> recordStatus; ///< CM SAF: 0 for a good step
    std::optional<int> quality;       ///< GOES: 0 good, 1 degraded
};

/// A window at several times in a row. One call for many steps is far quicker than one call for each.
struct Block {
    int variable = 0;
    Window window;
    std::size_t firstTime = 0, times = 0;
    std::vector<std::size_t> strides;
    std::vector<float> values;
};

class NetcdfFields final : public FieldFile {
public:
    explicit NetcdfFields(const Path& path) : m_file(path) {}

    std::vector<FieldInfo> fields() override
    {
        const NetcdfLock lock;
        std::vector<FieldInfo> found;
        for (int id = 0; id < m_file.variableCount(); ++id)
            if (const std::optional<NetcdfAxes> axes = findAxes(m_file, id)) {
                const std::string unit = m_file.text(id, "units");
                found.push_back({m_file.name(id), m_file.text(id, "long_name"), m_file.text(id, "standard_name"),
                                 unit.empty() ? m_file.text(id, "unit") : unit,
                                 lengthAt(*axes, axes->time) * lengthAt(*axes, axes->lead), axes->timeVariable >= 0});
            }
        return found;
    }

    FieldLayout layout(const std::string& field, const Crs* crs) override
    {
        const NetcdfLock lock;
        const Variable& variable = m_variables.insert_or_assign(field, describe(field, crs)).first->second;
        const auto& curved = variable.grid.curved;
        FieldLayout layout{.georef = curved ? curved->cover() : variable.grid.georef,
                           .remark = curved ? "Its cells are regular in no known projection, so they are interpolated "
                                              "to a grid of the same spacing. "
                                            : "",
                           .hasSpacing = variable.grid.hasSpacing};
        readTimes(m_file, variable.axes, layout);
        if (layout.stamps.empty() && variable.times == 0)
            throw BadInput("no-time", "it has no time steps");
        layout.cellMethods = m_file.text(variable.id, "cell_methods") + m_file.text(variable.id, "GRIB_stepType");
        if (layout.cellMethods.empty() && m_file.text(NetcdfHandle::global, "TITLE").find("WRF") != std::string::npos)
            layout.cellMethods = "time: point";
        for (const int dimension : variable.axes.dimensions)
            if (m_file.dimensionName(dimension) == "number")
                layout.members = int(m_file.length(dimension));
        return layout;
    }

    Grid read(const std::string& field, std::size_t step, const Window& window) override
    {
        const Variable& variable = m_variables.at(field);
        const std::size_t time = step / variable.leads;
        if (time >= variable.times)
            throw BadInput("damaged-file", "it has changed since it was opened");
        if (time < variable.recordStatus.size() && variable.recordStatus[time] != 0.0)
            return {window.width, window.height, noData};
        const auto stored = [&](const Window& cells) { return slice(variable, blockAt(variable, time, cells), step); };
        return variable.grid.curved ? variable.grid.curved->read(window, stored) : stored(window);
    }

private:
    [[nodiscard]] std::size_t lengthAt(const NetcdfAxes& axes, int place) const
    {
        return place < 0 ? 1 : m_file.length(axes.dimensions[place]);
    }

    static bool isMemberAxis(const NetcdfAxes& axes, int place)
    {
        return place != axes.x && place != axes.y && place != axes.time && place != axes.lead;
    }

    [[nodiscard]] Variable describe(const std::string& field, const Crs* crs) const
    {
        const std::optional<int> id = m_file.find(field);
        const std::optional<NetcdfAxes> axes = id ? findAxes(m_file, *id) : std::nullopt;
        if (!id || !axes)
            throw BadInput("unknown-layout", fmt::format("it has no gridded variable {}", field));
        Variable variable{*id, *axes, readGrid(m_file, *id, *axes, crs), Packing(m_file, *id)};
        variable.times = lengthAt(*axes, axes->time);
        variable.leads = lengthAt(*axes, axes->lead);
        for (int place = 0; place < int(axes->dimensions.size()); ++place) {
            if (!isMemberAxis(*axes, place) || lengthAt(*axes, place) == 1)
                continue;
            // Of ERA5's final and preliminary versions one is always fill, so their mean merges them.
            const std::string name = m_file.dimensionName(axes->dimensions[place]);
            if (variable.members > 1 || (name != "expver" && name != "number" && name != "realization"))
                throw BadInput("unknown-layout",
                               fmt::format("{} has the dimension {}, which is neither a place nor a time with a unit "
                                           "such as \"hours since 2020-01-01\"",
                                           field, name));
            variable.members = lengthAt(*axes, place);
        }
        if (const std::optional<int> status = m_file.find("record_status"))
            if (axes->time >= 0 && m_file.dimensions(*status) == std::vector{axes->dimensions[axes->time]})
                variable.recordStatus = m_file.values(*status);
        if (const std::optional<int> flags = m_file.find("DQF"); flags && m_file.dimensions(*flags) == axes->dimensions)
            variable.quality = flags;
        return variable;
    }

    const Block& blockAt(const Variable& variable, std::size_t time, const Window& window)
    {
        constexpr std::size_t keptBlocks = 6, valuesPerBlock = std::size_t{1} << 18U;
        const auto kept = std::ranges::find_if(m_blocks, [&](const Block& block) {
            return block.variable == variable.id && block.window == window && time >= block.firstTime &&
                   time < block.firstTime + block.times;
        });
        if (kept != m_blocks.end()) {
            m_blocks.splice(m_blocks.begin(), m_blocks, kept);
            return m_blocks.front();
        }
        // Variables that are read in turn must not push each other out.
        m_blocks.remove_if(
            [&](const Block& block) { return block.variable == variable.id && block.values.size() > valuesPerBlock; });
        m_blocks.resize(std::min(m_blocks.size(), keptBlocks - 1));

        const NetcdfLock lock;
        // Whole chunks have to be unpacked anyway, so their other times come free.
        std::vector<std::size_t> chunk(variable.axes.dimensions.size(), 1);
        int storage = NC_CONTIGUOUS;
        NetcdfHandle::check(nc_inq_var_chunking(m_file.id(), variable.id, &storage, chunk.data()));
        const std::size_t chunkTimes = storage == NC_CHUNKED && variable.axes.time >= 0 ? chunk[variable.axes.time] : 1;
        const std::size_t perTime = window.cells() * variable.members * variable.leads;
        const std::size_t budget = chunkTimes > 1 ? 64 * valuesPerBlock : valuesPerBlock;
        const std::size_t times = std::clamp<std::size_t>(budget / std::max<std::size_t>(perTime, 1), 1, chunkTimes);
        const std::size_t first = time / times * times;
        m_blocks.push_front(readBlock(variable, window, first, std::min(times, variable.times - first)));
        return m_blocks.front();
    }

    [[nodiscard]] Block readBlock(const Variable& variable, const Window& window, std::size_t firstTime,
                                  std::size_t times) const
    {
        const NetcdfAxes& axes = variable.axes;
        const Georef& georef = variable.grid.georef;
        const int rank = int(axes.dimensions.size());
        std::vector<std::size_t> start(rank, 0), count(rank);
        for (int place = 0; place < rank; ++place)
            count[place] = isMemberAxis(axes, place) || place == axes.lead ? lengthAt(axes, place) : 1;
        if (axes.x >= 0) {
            start[axes.x] = variable.grid.eastFirst ? georef.width - window.endCol() : window.col;
            start[axes.y] = variable.grid.southFirst ? georef.height - window.endRow() : window.row;
            count[axes.x] = window.width;
            count[axes.y] = window.height;
        }
        if (axes.time >= 0) {
            start[axes.time] = firstTime;
            count[axes.time] = times;
        }
        Block block{variable.id, window, firstTime, times, std::vector<std::size_t>(rank), {}};
        std::size_t size = 1;
        for (int place = rank - 1; place >= 0; --place) {
            block.strides[place] = size;
            size *= count[place];
        }
        block.values.resize(size);
        if (m_file.type(variable.id) == NC_FLOAT || m_file.type(variable.id) == NC_SHORT) {
            NetcdfHandle::check(
                nc_get_vara_float(m_file.id(), variable.id, start.data(), count.data(), block.values.data()));
            std::ranges::transform(block.values, block.values.begin(), std::cref(variable.packing));
        } else {
            std::vector<double> stored(size);
            NetcdfHandle::check(
                nc_get_vara_double(m_file.id(), variable.id, start.data(), count.data(), stored.data()));
            std::ranges::transform(stored, block.values.begin(), std::cref(variable.packing));
        }
        if (variable.quality) {
            std::vector<int> flags(size);
            NetcdfHandle::check(
                nc_get_vara_int(m_file.id(), *variable.quality, start.data(), count.data(), flags.data()));
            for (std::size_t i = 0; i < size; ++i)
                block.values[i] = flags[i] == 0 || flags[i] == 1 ? block.values[i] : noData;
        }
        return block;
    }

    [[nodiscard]] Grid slice(const Variable& variable, const Block& block, std::size_t step) const
    {
        const NetcdfAxes& axes = variable.axes;
        const auto strideAt = [&](int place) { return place < 0 ? 0 : block.strides[place]; };
        std::size_t memberStride = 0; // that of the one member axis longer than 1
        for (int place = 0; place < int(block.strides.size()); ++place) {
            const std::size_t outer = place == 0 ? block.values.size() : block.strides[place - 1];
            if (isMemberAxis(axes, place) && outer > block.strides[place])
                memberStride = block.strides[place];
        }
        const float* first = block.values.data() + (step / variable.leads - block.firstTime) * strideAt(axes.time) +
                             step % variable.leads * strideAt(axes.lead);
        Grid values(block.window.width, block.window.height);
        for (int row = 0; row < values.height(); ++row)
            for (int col = 0; col < values.width(); ++col) {
                const float* cell = first +
                                    (variable.grid.southFirst ? values.height() - 1 - row : row) * strideAt(axes.y) +
                                    (variable.grid.eastFirst ? values.width() - 1 - col : col) * strideAt(axes.x);
                float sum = 0.0F, count = 0.0F;
                for (std::size_t member = 0; member < variable.members; ++member)
                    if (const float value = cell[member * memberStride]; !std::isnan(value)) {
                        sum += value;
                        count += 1.0F;
                    }
                values(col, row) = count > 0.0F ? sum / count : noData;
            }
        return values;
    }

    NetcdfHandle m_file;
    std::map<std::string, Variable> m_variables;
    std::list<Block> m_blocks; ///< the last used first
};

} // namespace

std::unique_ptr<FieldFile> openNetcdfFields(const Path& path)
{
    return std::make_unique<NetcdfFields>(path);
}

} // namespace firnlight
