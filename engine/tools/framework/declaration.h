#pragma once

#include "engine/tools/framework/values.h"

#include <functional>
#include <map>
#include <vector>

namespace firnlight {

/// Parameters as text, by name: what flags, dialogs and run records all come down to. A set flag is {"true"}.
using Arguments = std::map<std::string, std::vector<std::string>>;

/// What a file parameter holds, so that a dialog can offer the loaded layers of that kind.
enum class FileRole { Any, Dem, Radiation, Stations, Outline, Raster, Scene, Project, RunRecord, Results, Output };

struct Range {
    double low = 0.0;
    double high = 0.0;
};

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

    // Filled in by Declaration, from the member.
    std::string group;
    ValueKind kind = ValueKind::Text;
    bool isList = false;
    std::vector<std::string> defaults;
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

    [[nodiscard]] const std::vector<Binding>& bindings() const noexcept { return m_bindings; }
    /// Sets the members. Returns what is wrong, as a message for each parameter at fault.
    [[nodiscard]] std::map<std::string, std::string> apply(const Arguments& arguments) const;
    /// The members' present values; unset ones are left out.
    [[nodiscard]] Arguments values() const;

private:
    using Texts = std::vector<std::string>;
    void add(Parameter parameter, ValueKind kind, bool isList, std::function<void(const Texts&)> set,
             std::function<Texts()> get);

    std::string m_group;
    std::vector<Binding> m_bindings;
};

} // namespace firnlight
