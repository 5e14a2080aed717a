#include "engine/io/stations/vocabulary.h"

#include "engine/core/text.h"
#include "engine/io/text/cells.h"
#include "engine/io/text/units.h"

#include <algorithm>

namespace firnlight::tables {
namespace {

constexpr Service services[] = {
    {"KNMI", "stn", "yyyymmdd", 0.0, Stamp::End},
    {"DWD", "messdatum*", "stationsid", 0.0, Stamp::End},
    {"MeteoSwiss", "gre000* sre000* su2000*", "*", 0.0, Stamp::End},
    {"ECA&D", "souid", "date", 0.0},
    {"Météo-France", "numposte", "aaaamm*", 0.0, Stamp::End},
    {"GeoSphere Austria", "cglo cgloj soh", "time", 0.0, Stamp::End},
    {"PROMICE", "dsr dsrcor shortwaveradiationdown", "usr dlr shortwaveradiationup", 0.0, Stamp::Start},
    {"AmeriFlux or FLUXNET", "timestampstart", "timestampend", std::nullopt, Stamp::Start, true},
    {"PVGIS", "hsun gbn", "t2m", 0.0, Stamp::Middle},
    {"NASA POWER", "allskysfcswdwn", "year", std::nullopt, Stamp::Start, true},
};

struct Entry {
    Role role;
    std::string_view keys; ///< best first
    std::string_view unit;
    std::string_view service; ///< empty for any table
};

constexpr Entry entries[] = {
    {Role::Global, "q", "J/cm2", "KNMI"},
    {Role::Sunshine, "sq", "0.1 h", "KNMI"},
    {Role::Temperature, "tg t", "0.1 C", "KNMI"},
    {Role::Humidity, "ug u", "%", "KNMI"},
    {Role::Hour, "hh h", "", "KNMI"},
    {Role::None, "rh p y", "", "KNMI"}, // rain, pressure at sea level and ice
    {Role::Global, "fgstrahl fglberg gs10", "J/cm2", "DWD"},
    {Role::Diffuse, "fdstrahl fdlberg ds10", "J/cm2", "DWD"},
    {Role::Sunshine, "sdstrahl sdk sd10 mosds", "h", "DWD"},
    {Role::Sunshine, "sdlberg sdso", "min", "DWD"},
    {Role::Temperature, "tmk mott tt10 tttu", "C", "DWD"},
    {Role::Humidity, "upm rf10 rftu", "%", "DWD"},
    {Role::Pressure, "pm pp10", "hPa", "DWD"},
    {Role::Time, "messdatum messdatumbeginn", "", "DWD"},
    {Role::Global, "gre000*", "W/m2", "MeteoSwiss"},
    {Role::Diffuse, "ods000*", "W/m2", "MeteoSwiss"},
    {Role::Sunshine, "sre000*", "min", "MeteoSwiss"},
    {Role::Sunshine, "su2000*", "h", "MeteoSwiss"},
    {Role::Temperature, "tre200d0 tre200h0 tre200s0 tre200m0", "C", "MeteoSwiss"},
    {Role::Humidity, "ure200d0 ure200h0 ure200s0 ure200m0", "%", "MeteoSwiss"},
    {Role::Pressure, "prestad0 prestah0 prestas0 prestam0", "hPa", "MeteoSwiss"},
    {Role::Global, "qq", "W/m2", "ECA&D"},
    {Role::Sunshine, "ss", "0.1 h", "ECA&D"},
    {Role::Global, "glot glo", "J/cm2", "Météo-France"},
    {Role::Diffuse, "dift dif", "J/cm2", "Météo-France"},
    {Role::Sunshine, "inst ins", "min", "Météo-France"},
    {Role::Temperature, "tm t", "C", "Météo-France"},
    {Role::Humidity, "um u", "%", "Météo-France"},
    {Role::Global, "cgloj", "J/cm2", "GeoSphere Austria"},
    {Role::Global, "cglo", "W/m2", "GeoSphere Austria"},
    {Role::Sunshine, "soh", "h", "GeoSphere Austria"},
    {Role::Temperature, "tlmittel tl", "C", "GeoSphere Austria"},
    {Role::Humidity, "rfmittel rf", "%", "GeoSphere Austria"},
    {Role::Global, "dsr dsrcor", "W/m2", "PROMICE"},
    {Role::Lat, "gpslat", "", "PROMICE"},
    {Role::Lon, "gpslon", "", "PROMICE"},
    {Role::Temperature, "tu t1", "C", "PROMICE"},
    {Role::Humidity, "rhu rh1", "%", "PROMICE"},
    {Role::Pressure, "pu p", "hPa", "PROMICE"},
    {Role::Global, "swin swinf swinpif swinfmds", "W/m2", "AmeriFlux or FLUXNET"},
    {Role::None, "p pf", "", "AmeriFlux or FLUXNET"}, // rain
    {Role::Global, "gh gi", "W/m2", "PVGIS"},
    {Role::Diffuse, "gdh", "W/m2", "PVGIS"},
    {Role::DirectNormal, "gbn", "W/m2", "PVGIS"},

    {Role::Global,
     "global ghi iswr swin swd swdown swdn dssr dsr rsds ssrd sis rg rs glob globrad globalradiation globalirradiance "
     "globalhorizontal globalhorizontalirradiance globalstrahlung rayonnementglobal radiacionglobal radiaciónglobal "
     "radiazioneglobale shortwaveradiationin shortwaveradiationdown shortwavein shortwavedown incomingshortwave "
     "solarradiation solarrad solar srad sr kin kdown sin swinc dwsolar allskysfcswdwn radiation irradiance rad sw "
     "swinf dsrcor rsin swupper swtop cm3up sr01up sup incomingshortwaveradiation incomingsolarradiation "
     "globalsolarradiation shortwaveradiation downwellingshortwave solrad k↓ sw↓ s↓ 总辐射 向下短波辐射 日射量 "
     "全天日射量 "
     "Суммарнаярадиация"},
    {Role::Global, "glbliradamt", "kJ/m2"},
    {Role::Global, "slrw", "W/m2"},
    {Role::Global, "slrkw", "kW/m2"},
    {Role::Global, "slrmj", "MJ/m2"},
    {Role::Global, "slrkj", "kJ/m2"},
    {Role::Direct, "direct bhi iswrdir directhorizontal directradiation direkt direktstrahlung"},
    {Role::DirectNormal, "dni bni directnormal directnormalirradiance directn"},
    {Role::Diffuse, "diffuse dhi dif diff iswrdiff swdif diffus diffusehorizontal diffuseradiation diffusstrahlung "
                    "diffusestrahlung diffuseirradiance diffusehorizontalirradiance allskysfcswdiff 散射辐射"},
    {Role::Reflected,
     "rswr oswr swout swup swu usr shortwaveradiationout shortwaveradiationup kout kup rsout swlower "
     "swbottom cm3dn sr01dn sdn reflexstrahlung outgoingshortwave* reflectedshortwave* k↑ sw↑ s↑ 向上短波辐射"},
    {Role::Sunshine, "sunshine sunshineduration sunduration ssd sun sonnenscheindauer sonnenschein ensoleillement "
                     "insolacion insolación 日照时数"},
    {Role::Sunshine, "sunhours sonnenstunden", "h"},
    {Role::Sunshine, "tsun", "min"},
    {Role::Temperature, "temperature temp ta tair airtemp airtemperature airtc t2m t2 tmean tavg drybulb ta1 taf "
                        "temperatur lufttemperatur température temperatura"},
    {Role::Humidity, "humidity rh relhum relativehumidity hum rhum rh2m rh2 rh1 luftfeuchte feuchte"},
    {Role::Pressure, "pressure airpressure stationpressure pa press pres bp baro ps luftdruck paf p"},
    {Role::Aod, "aod aod550 aod550nm aot aerosolopticaldepth"},

    {Role::Visibility, "visibility vis visib vsby sichtweite sicht visibilite visibilité visibilidad 能见度"},
    {Role::Rain, "precipitation precip prcp rain rainfall niederschlag rr 降水量"},
    {Role::Lat,
     "lat latitude gpslat latitudegps stationlatitude breite geogrbreite geobreite breitengrad latitud 纬度"},
    {Role::Lon, "lon longitude long lng gpslon longitudegps stationlongitude länge laenge geogrlaenge geolaenge "
                "längengrad longitud 经度"},
    {Role::X, "x easting east utmx utme xcoord rechtswert"},
    {Role::Y, "y northing north utmy utmn ycoord hochwert"},
    {Role::Elevation,
     "elevation elev altitude alt alti ele gpsalt elevationgps stationshoehe höhe hoehe altitud height z 海拔"},
    {Role::Slope, "slope"},
    {Role::Aspect, "aspect"},
    {Role::OpenHorizon, "openhorizon"},
    {Role::Id, "stationid stationsid staid stn stationabbr stationlocation siteid numposte stationcode id code"},
    {Role::Name, "station stationname stationsname site sitename nomusuel name location label standort estacion 站名"},

    {Role::Time, startHeadings},
    {Role::Time, "time timestamp datetime dateandtime date datum zeit uhrzeit datumzeit zeitstempel referencetimestamp "
                 "validtime obstime yyyymm* aaaamm* fecha data hora heure utc unixtime epoch julian jd mjd 日期 时间"},
    {Role::EndTime, "timestampend endtime timeend periodend intervalend obendtime end ende to bis"},
    {Role::Year, "year yr yyyy yy jahr annee année año anno 年"},
    {Role::Month, "month mo mon monthofyear monat mois mes mm 月"},
    {Role::Day, "day dy dayofmonth tag jour dia día dd 日"},
    {Role::DayOfYear, "doy dayofyear jday julianday yday decday decimalday"},
    {Role::Hour, "hour hr hh hourofday hhmm hourminute stunde 时"},
    {Role::Minute, "minute minutes min mi mn"},
    {Role::Second, "second seconds sec"},
    {Role::Zone, "utcoffset timezone tz zeitzone"},
};

/// Parts of headings that tell a role when no whole heading does.
constexpr std::pair<Role, std::string_view> fragments[] = {
    {Role::Sunshine, "sunshine sonnensch ensoleil zonneschijn"},
    {Role::Diffuse, "diffus"},
    {Role::Global,
     "glob ghi swin swd iswr shortwave solar pyrano irradian strahlung straling stråling rayonnement radia"},
    {Role::Temperature, "airtemp lufttemp meantemp"},
    {Role::Humidity, "relativehum"},
    {Role::Time, "date datum time zeit"},
};
constexpr std::string_view otherQuantities =
    "out refl net long lw direct normal flag qc qual std stdev max high pot toa era5 poa tilt clear clr zenith azim "
    "angle elev illum "
    "source uncert sensor volt batt panel uv par albedo percent period extra ground soil time upw";

bool containsAny(std::string_view key, std::string_view parts)
{
    return std::ranges::any_of(split(parts, ' '), [&](std::string_view part) { return key.find(part) != key.npos; });
}

std::string keyOf(std::string_view text)
{
    std::string key = lowerCase(text);
    std::erase_if(key, [](char c) { return !isLetter(c) && !isDigit(c) && (c & 0x80) == 0; });
    return key;
}

std::optional<Meaning> lookUp(const std::string& key, const Service* service)
{
    int rank = 0;
    for (const Entry& entry : entries) {
        rank += 100;
        if ((!entry.service.empty() && (!service || service->name != entry.service)) || !isOneOf(key, entry.keys))
            continue;
        for (const std::string_view word : split(entry.keys, ' ')) {
            if (isOneOf(key, word))
                break;
            ++rank;
        }
        return Meaning{entry.role, rank, false, std::string(entry.unit)};
    }
    return std::nullopt;
}

/// Splits "SWin_Avg_1" into "SWin" and nothing, and "sunshine_min" into "sunshine" and "min", one step at a time.
bool dropSuffix(std::string_view& name, std::string& unit)
{
    for (std::size_t cut = name.find_first_of(" _,", 1); cut != name.npos; cut = name.find_first_of(" _,", cut + 1)) {
        const std::string_view suffix = name.substr(cut + 1);
        const std::string key = keyOf(suffix);
        const bool statistic = isOneOf(key, "avg mean tot total sum smp aws") || std::ranges::all_of(key, isDigit);
        if (statistic || isUnit(suffix)) {
            if (!statistic && unit.empty())
                unit = suffix;
            name = name.substr(0, cut);
            return true;
        }
    }
    return false;
}

/// A unit of light that stands anywhere in a heading, as in "W/m² Solar" or "Solar, W/m² (sensor 2)"; else empty.
std::string_view lightUnitIn(std::string_view heading)
{
    constexpr std::string_view marks = " ,_([";
    for (std::size_t start = 0; start < heading.size();
         start = std::min(heading.find_first_of(marks, start), heading.size()) + 1)
        if (const auto word = heading.substr(start, heading.find_first_of(" ,([)]", start) - start);
            parseLightUnit(word))
            return start >= 2 && isDigit(heading[start - 2]) ? "" : word; // that number may be a factor
    return {};
}

} // namespace

bool isUnit(std::string_view text)
{
    return parseLightUnit(text) || parseDurationUnit(text) || isVoltage(text) ||
           isOneOf(keyOf(text), "c °c degc k f °f degf hpa kpa mbar mb pct percent m masl deg degrees utc");
}

std::string headingKey(std::string_view heading)
{
    return keyOf(heading.substr(0, heading.find_first_of("([")));
}

const Service* serviceOf(const std::vector<std::string>& headings)
{
    std::vector<std::string> keys;
    for (const std::string& heading : headings)
        keys.push_back(heading.size() <= 6 ? keyOf(heading) : headingKey(heading));
    const auto has = [&](std::string_view markers) {
        return std::ranges::any_of(keys, [&](const std::string& key) { return isOneOf(key, markers); });
    };
    for (const Service& service : services)
        if (has(service.markers) && has(service.alsoMarkers))
            return &service;
    return nullptr;
}

Meaning meaningOf(std::string_view heading, const Service* service)
{
    if (heading.empty() || heading.size() > 200)
        return {};
    if (auto meaning = lookUp(keyOf(heading), service))
        return *meaning;
    const std::size_t bracket = heading.find_first_of("([");
    std::string_view name = trimmed(heading.substr(0, bracket));
    std::string unit;
    if (bracket != heading.npos)
        unit = trimmed(heading.substr(bracket + 1, heading.find_last_of(")]") - bracket - 1));
    if (const std::string_view found = lightUnitIn(heading); !found.empty() && !parseLightUnit(unit)) {
        const bool isLast = bracket == heading.npos &&
                            heading.ends_with(found); // dropSuffix() then takes it, with any factor before it
        unit = isLast ? "" : found;
        if (name.starts_with(found))
            name = trimmed(name.substr(found.size()));
    }
    do {
        if (auto meaning = lookUp(keyOf(name), service)) {
            const bool isMinimum =
                lowerCase(unit) == "min" || lowerCase(trimmed(heading.substr(0, bracket))).ends_with(" min");
            if (!unit.empty())
                meaning->unit = unit;
            return isMinimum && meaning->role < Role::Lat && meaning->role != Role::Sunshine ? Meaning() : *meaning;
        }
    } while (dropSuffix(name, unit));

    const std::string key = keyOf(name);
    const bool isOther =
        containsAny(key, otherQuantities) || key.ends_with("up") || key.ends_with("min") || key.ends_with("era");
    for (const auto& [role, parts] : fragments)
        if (containsAny(key, parts) && (role == Role::Time || !isOther))
            return {role, 100000, true, unit};
    return {.unit = unit};
}

} // namespace firnlight::tables
