#pragma once

#include "ui/document/document.h"

#include <QScrollArea>

class QCheckBox;
class QComboBox;
class QLabel;
class QLineEdit;
class QPushButton;
class QSlider;

namespace firnlight {

class FieldGrid;

/// One layer's colours, range and opacity, and what is known of it. Each change shows at once.
class StylePanel : public QScrollArea {
public:
    /// @param current  the layer to show
    StylePanel(Document& document, std::function<LayerId()> current);

    void refresh();
    [[nodiscard]] QSize sizeHint() const override;

private:
    void restyle(const QString& undoText, const std::function<void(LayerStyle&)>& change, const QString& gesture = {});
    QSlider* addSlider(const QString& name, double LayerStyle::*member);
    QCheckBox* makeSwitch(const QString& name, bool LayerStyle::*member);
    QLineEdit* addLightSetting(const QString& name, const char* key, ValueRange limits, const QString& usual);
    void addColourRows();
    void addRangeRow();
    void commitRange();

    Document& m_document;
    std::function<LayerId()> m_current;
    FieldGrid* m_form;
    QWidget *m_colourRow = nullptr, *m_rangeRow = nullptr;
    QComboBox* m_colourMap = nullptr;
    QLineEdit *m_low = nullptr, *m_high = nullptr, *m_albedo = nullptr, *m_linke = nullptr;
    QSlider *m_opacity = nullptr, *m_relief = nullptr;
    QCheckBox *m_reversed = nullptr, *m_automatic = nullptr, *m_contours = nullptr, *m_labels = nullptr;
    QPushButton* m_colour = nullptr;
    QLabel* m_about;
};

} // namespace firnlight
