#include "ui/document/station_field_names.h"

#include "engine/tools/options/station_options.h"
#include "widgets/text.h"

#include <QRegularExpression>

namespace firnlight {

QString withFieldNames(std::string_view message)
{
    StationOptions options;
    Declaration declaration;
    options.declare(declaration);
    QString text = qText(message).replace("W/m2", "W/\u2060m²"); // which must not break across lines
    for (const Declaration::Binding& binding : declaration.bindings()) {
        const QString flag = "--" + qText(binding.parameter.name), field = "“" + qText(binding.parameter.label) + "”";
        text.replace(QRegularExpression("([Gg]ive|with) " + flag + R"( (?=[\w-]+(\.|,| or)))"), "\\1 " + field + ": ")
            .replace(flag, field);
    }
    return text;
}

} // namespace firnlight
