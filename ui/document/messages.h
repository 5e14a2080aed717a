#pragma once

#include "engine/core/notice.h"

#include <QObject>

#include <functional>

namespace firnlight {

class Worker;

/// For the bar above the map. Success fades, and the others stay.
struct Message {
    enum class Level { Success, Warning, Error };

    Level level = Level::Success;
    QString text;   ///< plain: what happened, and to which file
    QString button; ///< optional, for the remedy
    std::function<void()> remedy;
};

/// A notice's text as the window spells it, with the labels of fields and the titles of tools.
/// @param tool  whose fields are meant, if that is known
[[nodiscard]] QString withLabels(std::string_view text, const std::string& tool = {});

/// The way from anything in the window to the user.
class Messages : public QObject {
    Q_OBJECT

public:
    /// Its text may hold a notice's placeholders.
    void say(Message message);
    void tell(const Notice& notice);
    /// Tells the worker's failures and doubts.
    void reportFor(Worker& worker);

signals:
    void said(const firnlight::Message& message);
};

} // namespace firnlight
