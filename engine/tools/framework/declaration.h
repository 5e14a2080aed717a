#pragma once

#include "engine/core/colour_map.h"
#include "engine/tools/framework/values.h"

#include <algorithm>
#include <functional>
#include <map>
#include <memory>
#include <vector>

namespace firnlight {

/// Parameters as text, by name: what flags, dialogs and run records all come down to. A set flag is {"true"}.
using Arguments = std::map<std::string, std::vector<std::string>>;

/// What a file parameter holds, so that a dialog can offer the loaded layers of that kind.
enum class FileRole { Any, Dem, Radiation, Stations, Outline, Raster, Scene, Project, RunRecord, Results, Output };

using Range = ValueRange;

/// One parameter of a tool. Its flag, help line, dialog field and run record all come from this.
struct Parameter {
    std::string name;  ///< the flag, without dashes
    std::string label; ///< in a dialog; made from the name if empty
    std::string help;  ///< one line, without a final full stop
    std::string unit;
    std::optional<Range> range;
    std::vector<std::string> choices;
    FileRole role = FileRole::Any; ///< Radiation, Stations, Scene and Any may also be folders; Results and Output are
    bool required = false;
    bool advanced = false;
    bool positional = false;
    std::string beforeItExisted; ///< what a run record that lacks it means, if that is not the default

    // Filled in by Declaration, from the member.
    std::string group;
    ValueKind kind = ValueKind::Text;
    bool isList = false;
    std::vector<std::string> defaults;
};

/// The names of an enum's values.
template <class T>
using Choices = std::vector<std::pair<std::string, T>>;

template <class T>
[[nodiscard]] std::string nameIn(const Choices<T>& choices, const T& value)
{
    return std::ranges::find(choices, value, &std::pair<std::string, T>::second)->first;
}

/// Settings for single input files, which win over those for all of them.
class PerFile {
public:
    [[nodiscard]] Arguments of(const Path& file) const;

private:
    friend class Declaration;
    std::shared_ptr<std::vector<FileSetting>> m_settings;
};

/// Ties a tool's members to their parameters. A member is a T, a std::optional<T> or a std::vector<T> of a type
/// with a Spelling, and the value that it holds when declared is the default.
class Declaration {
public:
    struct Binding {
        Parameter parameter;
        std::function<void(const std::vector<std::string>&)> set;
        std::function<std::vector<std::string>()> get;
    };

    /// The heading under which the next parameters stand.
    void group(std::string title) { m_group = std::move(title); }

    template <class T>
    void operator()(T& member, Parameter parameter)
    {
        add(
            std::move(parameter), Spelling<T>::kind, false,
            [&member](const Texts& texts) { member = Spelling<T>::parse(texts.front()); },
            [&member] { return Texts{Spelling<T>::format(member)}; });
    }
    template <class T>
    void operator()(std::optional<T>& member, Parameter parameter)
    {
        add(
            std::move(parameter), Spelling<T>::kind, false,
            [&member](const Texts& texts) { member = Spelling<T>::parse(texts.front()); },
            [&member] { return member ? Texts{Spelling<T>::format(*member)} : Texts{}; });
    }
    template <class T>
    void operator()(std::vector<T>& member, Parameter parameter)
    {
        const auto set = [&member](const Texts& texts) {
            member.clear();
            for (const std::string& text : texts)
                member.push_back(Spelling<T>::parse(text));
        };
        add(std::move(parameter), Spelling<T>::kind, true, set, [&member] {
            Texts texts;
            for (const T& value : member)
                texts.push_back(Spelling<T>::format(value));
            return texts;
        });
    }

    /// For a T or a std::optional<T> that is one of `choices`.
    template <class Member, class T>
    void operator()(Member& member, const Choices<T>& choices, Parameter parameter)
    {
        for (const auto& choice : choices)
            parameter.choices.push_back(choice.first);
        const auto set = [&member, choices](const Texts& texts) {
            member = std::ranges::find(choices, texts.front(), &std::pair<std::string, T>::first)->second;
        };
        add(std::move(parameter), ValueKind::Text, false, set, [&member, choices] {
            const std::optional<T> value = member;
            return value ? Texts{nameIn(choices, *value)} : Texts{};
        });
    }

    /// For options whose files can each have their own settings; finish() then adds the parameter.
    [[nodiscard]] PerFile perFile();
    void finish();

    [[nodiscard]] const std::vector<Binding>& bindings() const noexcept { return m_bindings; }
    /// Sets the members. Returns what is wrong, as a notice's text for each parameter at fault.
    [[nodiscard]] std::map<std::string, std::string> apply(const Arguments& arguments) const;
    /// The same, but it throws what is wrong as one BadInput.
    void applyOrThrow(const Arguments& arguments) const;
    /// Without those that no member has.
    [[nodiscard]] Arguments known(Arguments arguments) const;
    /// The members' present values; unset ones are left out.
    [[nodiscard]] Arguments values() const;

private:
    using Texts = std::vector<std::string>;
    void add(Parameter parameter, ValueKind kind, bool isList, std::function<void(const Texts&)> set,
             std::function<Texts()> get);

    std::string m_group;
    std::vector<Binding> m_bindings;
    PerFile m_perFile;
};

/// Throws the problems that Declaration::apply() found, if any.
void throwProblems(const std::map<std::string, std::string>& problems);

/// Applies what PerFile holds for one file. Throws BadInput, which names that file.
void applyOwn(const Declaration& declaration, const Arguments& arguments, const Path& file);

/// Typed options from arguments as text, such as a dialog's or a layer's. Those of other options are passed over.
template <class Options>
[[nodiscard]] Options optionsFrom(const Arguments& arguments)
{
    Options options;
    Declaration declaration;
    options.declare(declaration);
    declaration.finish();
    declaration.applyOrThrow(declaration.known(arguments));
    return options;
}

} // namespace firnlight
