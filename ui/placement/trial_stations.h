#pragma once

#include "ui/document/document.h"

namespace firnlight {

/// Positions that the user is trying out. They are kept in the project, and drawn as markers that can be dragged.
class TrialStations : public QObject {
    Q_OBJECT
public:
    struct Trial {
        QString name;
        GeoPoint place;
    };

    TrialStations(Document& document, QObject* parent);

    [[nodiscard]] const std::vector<Trial>& all() const noexcept { return m_trials; }
    /// Null if none is picked. A trial and one of the document's stations are never picked together.
    [[nodiscard]] const Trial* picked() const;
    void pick(const QString& name);
    /// Each of these is one undo step.
    void add(GeoPoint place);
    void removePicked();

signals:
    void changed();

private:
    void read();
    void store(const std::vector<Trial>& trials, const QString& undoText, const QString& gesture = {});

    Document& m_document;
    std::vector<Trial> m_trials;
    QString m_picked;
};

} // namespace firnlight
