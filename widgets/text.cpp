#include "widgets/text.h"

#include <QFile>

#include <cmath>

namespace firnlight {

QString qText(std::string_view utf8)
{
    return QString::fromUtf8(utf8.data(), static_cast<qsizetype>(utf8.size()));
}

QString qPath(const std::filesystem::path& path)
{
    return QFile::decodeName(path.c_str());
}

std::filesystem::path toPath(const QString& path)
{
    return QFile::encodeName(path).toStdString();
}

QString prettyUnit(std::string_view unit)
{
    if (unit == "degrees")
        return "°";
    if (unit == "1")
        return {};
    return qText(unit).replace(" m-2", "/m²").replace("m2", "m²");
}

QString valueText(double value, std::string_view unit)
{
    if (std::isnan(value))
        return "no data";
    const double size = std::abs(value);
    const int decimals = size >= 1000.0 || size == 0.0 ? 0 : size >= 10.0 ? 1 : size >= 1.0 ? 2 : 3;
    const bool plain = size == 0.0 || (size >= 0.01 && size < 1e9);
    const QString number = plain ? QString::number(value + 0.0, 'f', decimals) : QString::number(value, 'g', 3);
    const QString suffix = prettyUnit(unit);
    return suffix.isEmpty() || suffix == "°" ? number + suffix : number + ' ' + suffix;
}

QString plainToolTip(const QString& text)
{
    return "<qt>" + text.toHtmlEscaped().replace('\n', "<br>") + "</qt>";
}

} // namespace firnlight
