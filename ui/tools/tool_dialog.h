#pragma once

#include "ui/tools/parameter_editor.h"

#include <QDialog>

class QComboBox;
class QLabel;
class QScrollArea;
class QToolButton;

namespace firnlight {

class FieldGrid;

/// A tool's settings, built from its declaration. It is not modal, so the map stays in reach.
class ToolDialog : public QDialog {
public:
    using PreviewMaker = std::function<QWidget*(ToolForm&)>;

    /// @param run  gets the arguments, once they pass the tool's own checks
    ToolDialog(Workspace& workspace, const ToolInfo& tool, const Arguments& arguments, const PreviewMaker& preview,
               std::function<void(const Arguments&)> run);
    ~ToolDialog() override;

    [[nodiscard]] const ToolInfo& tool() const noexcept { return m_tool; }
    [[nodiscard]] Arguments arguments() const;
    void setArgument(const std::string& name, const Texts& values);
    /// Marks a field with what a run found wrong, until it is edited.
    void flag(const std::string& parameter, const std::string& problem);
    void accept() override;

private:
    struct Field {
        Parameter parameter;
        ParameterEditor* editor = nullptr;
        FieldGrid* form = nullptr;
        QLabel* problem = nullptr;
        bool touched = false;
        bool applies = true; ///< false for the ways to give a period that are not chosen
    };

    QWidget* buildForm(const std::vector<Parameter>& parameters, bool advanced);
    void addField(FieldGrid& form, const Parameter& parameter);
    void addPeriodChoice(FieldGrid& form);
    QLabel* buildHelpLine();
    QLayout* buildButtons();
    void showPeriodFields();
    void edited(Field& field);
    /// Fills in how the chosen layers are read, and takes out what came with layers that are no longer chosen.
    void followLayers();
    /// Returns whether all is well; `all` also flags the fields that the user has not reached yet.
    bool check(bool all);
    void showProblem(Field& field, const std::string& problem);
    void reveal(const Field& field);

    Workspace& m_workspace;
    const ToolInfo& m_tool;
    std::function<void(const Arguments&)> m_run;
    std::map<std::string, Field> m_fields;
    Arguments m_ofLayers;
    ToolForm* m_form = nullptr;
    QScrollArea* m_scroll = nullptr;
    QComboBox* m_period = nullptr;
    QToolButton* m_unfold = nullptr;
    QLabel* m_problem = nullptr;
    int m_labelWidth = 0;
    bool m_ready = false;
};

} // namespace firnlight
