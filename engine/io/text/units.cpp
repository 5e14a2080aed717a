#include "engine/io/text/units.h"

#include "engine/core/text.h"
#include "engine/core/time.h"
#include "engine/io/text/cells.h"

#include <udunits2.h>

#include <array>
#include <mutex>

namespace firnlight {
namespace {

using namespace tables;

/// A unit's leading number, and its letters and digits in lower case.
struct Spelled {
    double factor = 1.0;
    std::string key;

    explicit Spelled(std::string_view text)
    {
        text = trimmed(text.substr(std::min(text.find_first_not_of("([ "), text.size())));
        if (text.starts_with("in "))
            text.remove_prefix(3);
        const std::size_t length =
            text.starts_with("1/10") ? 4 : std::min(text.find_first_not_of("0123456789.,"), text.size());
        if (length > 0)
            factor = text.starts_with("1/10")
                         ? 0.1
                         : parseCellNumber(text.substr(0, length), DecimalMark::Point).value_or(1.0);
        std::string lower = lowerCase(text.substr(length));
        for (const std::string_view squared : {"²", "*m"})
            if (const std::size_t at = lower.find(squared);
                at != std::string::npos && at > 0 && (squared == "²" || lower[at - 1] == 'm'))
                lower.replace(at, squared.size(), "2");
        for (const auto& [foreign, latin] : {std::pair<std::string_view, const char*>("㎡", "m2"), {"Вт/м", "w/m"}})
            if (const std::size_t at = lower.find(foreign); at != std::string::npos)
                lower.replace(at, foreign.size(), latin);
        for (const char c : lower)
            if (isLetter(c) || isDigit(c))
                key += c;
    }

    /// Takes the first of the blank-separated beginnings that fits.
    bool take(std::string_view beginnings)
    {
        for (const std::string_view beginning : split(beginnings, ' '))
            if (key.starts_with(beginning)) {
                key.erase(0, beginning.size());
                return true;
            }
        return false;
    }
};

std::optional<LightUnit> asPeopleSpellIt(std::string_view text)
{
    struct Amount {
        std::string_view spellings;
        LightUnit unit;
    };
    constexpr std::array<Amount, 9> amounts = {{{"kwhr kwh", {3.6e6, true}},
                                                {"whr wh", {3600.0, true}},
                                                {"ws joules joule j", {1.0, true}},
                                                {"kw", {1e3}},
                                                {"mw", {1e-3}},
                                                {"watts watt w", {1.0}},
                                                {"kj", {1e3, true}},
                                                {"mj", {1e6, true}},
                                                {"cal", {4.184, true}}}};
    Spelled spelled(text);
    std::optional<LightUnit> unit;
    if (spelled.take("langleys langley ly")) {
        unit = {41840.0, true};
    } else {
        for (const Amount& amount : amounts)
            if (!unit && spelled.take(amount.spellings))
                unit = amount.unit;
        spelled.take("per");
        const bool perCm2 = spelled.take("cm2");
        if (!unit || (!perCm2 && !spelled.take("m2 sqm squaremeter squaremetre meter2 metre2")))
            return std::nullopt;
        unit->factor *= perCm2 ? 1e4 : 1.0;
    }
    unit->factor *= spelled.factor;
    spelled.take("per");
    if (unit->isSum && isOneOf(spelled.key, "h h1 hr hour"))
        return LightUnit{unit->factor / secondsPerHour};
    const bool isDaily = isOneOf(spelled.key, "d d1 day day1 aday tag");
    if (unit->isSum && isDaily)
        return LightUnit{unit->factor / secondsPerDay};
    return spelled.key.empty() || isDaily || isOneOf(spelled.key, "month") ? unit : std::nullopt;
}

} // namespace

std::optional<UnitConversion> unitConversion(const std::string& from, const std::string& to)
{
    static std::mutex mutex; // the parser of UDUNITS has global state
    const std::scoped_lock lock(mutex);

    const std::shared_ptr<void> quiet(
        nullptr, [hosts = ut_set_error_message_handler(ut_ignore)](void*) { ut_set_error_message_handler(hosts); });
    static ut_system* const system = ut_read_xml(nullptr);
    if (system == nullptr)
        throw std::runtime_error("The unit tables of UDUNITS-2 are missing; install the package libudunits2-data.");
    using UnitPtr = std::unique_ptr<ut_unit, void (*)(ut_unit*)>;
    const UnitPtr source(ut_parse(system, from.c_str(), UT_UTF8), ut_free);
    const UnitPtr target(ut_parse(system, to.c_str(), UT_UTF8), ut_free);
    const std::unique_ptr<cv_converter, void (*)(cv_converter*)> converter(
        source && target ? ut_get_converter(source.get(), target.get()) : nullptr, cv_free);
    if (!converter)
        return std::nullopt;
    constexpr double far = 1048576.0; // keeps the digits of the scale beside a large offset
    const double offset = cv_convert_double(converter.get(), 0.0);
    if (!std::isfinite(offset)) // UDUNITS also converts a unit to its reciprocal
        return std::nullopt;
    return UnitConversion{(cv_convert_double(converter.get(), far) - offset) / far, offset};
}

std::optional<LightUnit> parseLightUnit(std::string_view text)
{
    if (const std::optional<LightUnit> unit = asPeopleSpellIt(text))
        return unit;
    // Every cell of a table's head comes here, and UDUNITS is slow to start.
    const bool mayBeLight = text.size() <= 80 && text.find_first_of("23") != text.npos &&
                            (text.find_first_of("WJ") != text.npos || text.starts_with("kg"));
    for (const bool isSum : {false, true})
        if (const auto known =
                mayBeLight ? unitConversion(std::string(trimmed(text)), isSum ? "J m-2" : "W m-2") : std::nullopt)
            return LightUnit{known->scale, isSum};
    return std::nullopt;
}

std::optional<double> parseDurationUnit(std::string_view text)
{
    const Spelled spelled(text);
    if (isOneOf(spelled.key, "h hr hrs hd hday hour* std stunde* uur uren heure* hora* ore"))
        return spelled.factor;
    if (isOneOf(spelled.key, "tenth*"))
        return 0.1;
    if (isOneOf(spelled.key, "min mn mins minut*"))
        return spelled.factor / 60.0;
    if (isOneOf(spelled.key, "s sec secs second* sekunde*"))
        return spelled.factor / secondsPerHour;
    return std::nullopt;
}

double unitFactor(std::string_view text)
{
    return Spelled(text).factor;
}

bool isFahrenheit(std::string_view text)
{
    return isOneOf(Spelled(text).key, "f degf degreesf fahrenheit");
}

bool isVoltage(std::string_view text)
{
    return isOneOf(Spelled(text).key, "v mv uv vx* volt* millivolt* microvolt*");
}

} // namespace firnlight
