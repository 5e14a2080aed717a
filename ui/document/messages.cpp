#include "ui/document/messages.h"

#include "engine/tools/framework/runner.h"
#include "widgets/text.h"
#include "widgets/worker.h"

namespace firnlight {
namespace {

std::string labelOf(const std::string& name, const std::string& tool)
{
    static const auto labels = [] {
        std::map<std::pair<std::string, std::string>, std::string> all;
        for (const ToolInfo& each : allTools())
            for (const Parameter& parameter : parametersOf(each)) {
                all.try_emplace({each.name, parameter.name}, parameter.label);
                all.try_emplace({"", parameter.name}, parameter.label);
            }
        return all;
    }();
    const auto found = labels.find({labels.contains({tool, name}) ? tool : "", name});
    return found == labels.end() ? name : found->second;
}

} // namespace

QString withLabels(std::string_view text, const std::string& tool)
{
    return qText(spelled(text, [&](const std::string& name, const std::string& value) {
        if (name != "tool")
            return "“" + labelOf(name, tool) + (value.empty() ? "" : ": " + value) + "”";
        const auto named = std::ranges::find(allTools(), value, &ToolInfo::name);
        return "“" + (named == allTools().end() ? value : named->title) + "”";
    }));
}

void Messages::say(Message message)
{
    message.text = withLabels(message.text.toStdString());
    emit said(message);
}

void Messages::tell(const Notice& notice)
{
    if (notice.level != Level::Note)
        say({notice.level == Level::Error ? Message::Level::Error : Message::Level::Warning, qText(notice.text)});
}

void Messages::reportFor(Worker& worker)
{
    connect(&worker, &Worker::failed, this, &Messages::tell);
    connect(&worker, &Worker::doubted, this, &Messages::tell);
}

} // namespace firnlight
