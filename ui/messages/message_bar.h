#pragma once

#include "ui/document/document.h"

#include <QTimer>
#include <QWidget>

class QLabel;
class QPlainTextEdit;
class QPushButton;
class QToolButton;

namespace firnlight {

/// The bar above the map. It shows one message at a time, and writes them all to a log.
class MessageBar : public QWidget {
public:
    /// @param showLog  brings up the panel that holds log()
    MessageBar(Document& document, const std::function<void()>& showLog);
    [[nodiscard]] QWidget* log() const;

protected:
    void paintEvent(QPaintEvent* event) override;

private:
    void add(const Message& message);
    void dismiss();
    void dropSolvedProblems(const Document& document);
    void refresh();

    std::vector<Message> m_messages; ///< the last one is shown
    QStringList m_layerProblems;
    QTimer m_fade;
    QLabel *m_icon, *m_text;
    QPushButton* m_remedy;
    QToolButton* m_more;
    QPlainTextEdit* m_log;
};

} // namespace firnlight
