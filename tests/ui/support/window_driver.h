#pragma once

#include "ui/workspace/workspace.h"

#include <QMainWindow>
#include <QTemporaryDir>

namespace firnlight::test {

/// The real window, shown, with every panel installed, and with settings and results in a scratch folder.
class WindowDriver {
public:
    explicit WindowDriver(QSize size = {1366, 768});
    ~WindowDriver();

    [[nodiscard]] Workspace& workspace() const noexcept { return *m_workspace; }
    [[nodiscard]] Document& document() const { return m_workspace->document(); }
    [[nodiscard]] QMainWindow& window() const { return m_workspace->mainWindow(); }

    /// Runs the event loop until no worker has anything to do. False after a minute.
    bool settle() const;
    /// These settle too.
    bool open(const std::vector<Path>& files) const;
    bool openDemo() const;
    /// Triggers the menu entry with that text, less its "&" and "…". False if there is none, or it is disabled.
    bool trigger(const QString& text) const;
    void clickMap(GeoPoint place) const;
    void dragOnMap(GeoPoint from, GeoPoint to) const;

    /// The window's child with that object name or accessible name; null if there is none.
    template <class T = QWidget>
    [[nodiscard]] T* find(const QString& name) const
    {
        for (QWidget* widget : window().findChildren<QWidget*>())
            if (auto* found = dynamic_cast<T*>(widget);
                found && (widget->objectName() == name || widget->accessibleName() == name))
                return found;
        return nullptr;
    }
    /// The texts of the messages of that level so far, one to a line.
    [[nodiscard]] QString messages(Message::Level level) const;
    /// Saves NAME.png in the folder that FIRNLIGHT_PICTURES names, if it is set. Null means the whole window.
    void keepPicture(const QString& name, QWidget* widget = nullptr) const;

private:
    std::unique_ptr<Workspace> m_workspace;
    std::vector<Message> m_messages;
};

} // namespace firnlight::test
