// The table for the terminal, in Markdown and in LaTeX.
#include "study/documents.h"

#include <string.h>

#include "study/escape.h"
#include "study/sheet.h"

static const char GAP[] = "  ";

// Labels stand to the left, and figures to the right.
static void add_padded(sup_text *text, const sup_sheet_column *column, const char *cell,
                       size_t width) {
    int room = (int)(width - sup_character_count(cell));
    sup_text_print(text, "%*s%s%*s", column->group ? room : 0, "", cell, column->group ? 0 : room,
                   "");
}

static size_t widest(const sup_sheet *table, size_t column, const char *heading) {
    size_t width = sup_character_count(heading);
    for (size_t row = 0; row < table->row_count; row++)
        width = sup_size_max(width, sup_character_count(table->columns[column].cells[row]));
    return width;
}

static void end_line(sup_text *text) {
    while (text->size && text->data[text->size - 1] == ' ')
        text->size--;
    sup_text_add(text, "\n");
}

static void add_rule(sup_text *text, size_t width) {
    for (size_t i = 0; i < width; i++)
        sup_text_add(text, "-");
}

// Writes the line of metrics over the headings, and widens the columns that it needs to.
static void add_groups(sup_text *text, const sup_sheet *table, size_t *widths) {
    for (size_t c = 0, span; c < table->column_count; c += span) {
        const char *group = table->columns[c].group ? table->columns[c].group : "";
        size_t room = 0, length = sup_character_count(group);
        span = sup_sheet_span(table, c);
        for (size_t i = c; i < c + span; i++)
            room += widths[i] + (i > c ? strlen(GAP) : 0);
        widths[c] += length > room ? length - room : 0;
        sup_text_print(text, "%s%*s%s", group, length < room ? (int)(room - length) : 0, "", GAP);
    }
    end_line(text);
}

const char *sup_document_terminal(sup_arena *arena, const sup_plan *plan) {
    static const sup_style style = {sup_escape_terminal, "", "e", "", "\u00B1", " [", "]", "", ""};
    sup_sheet table = sup_sheet_create(arena, plan, &style);
    sup_text text = sup_text_create(arena);
    size_t count = table.column_count, *widths = SUP_NEW(arena, size_t, count);
    const char **headings = SUP_NEW(arena, const char *, count);
    for (size_t c = 0; c < count; c++) {
        headings[c] = sup_sheet_heading(&table, c);
        widths[c] = widest(&table, c, headings[c]);
    }
    if (table.has_headings)
        add_groups(&text, &table, widths);
    for (size_t line = 0; line < table.row_count + 2; line++) {
        for (size_t c = 0; c < count; c++) {
            const sup_sheet_column *column = &table.columns[c];
            bool joined = line == 1 && sup_sheet_span(&table, c) > 1;
            if (line == 1)
                add_rule(&text, widths[c]);
            else
                add_padded(&text, column, line ? column->cells[line - 2] : headings[c], widths[c]);
            sup_text_add(&text, joined ? "--" : GAP);
        }
        end_line(&text);
    }
    if (table.caption[0])
        sup_text_print(&text, "%s\n", table.caption);
    for (size_t i = 0; i < table.footnote_count; i++)
        sup_text_print(&text, "%s %s\n", table.footnotes[i].mark + 1, table.footnotes[i].text);
    return text.data;
}

// Markdown has one line of headings, so each carries its metric.
static const char *markdown_heading(sup_arena *arena, const sup_sheet_column *column) {
    if (!column->group || !column->heading[0])
        return column->group ? column->group : column->heading;
    return sup_format(arena, "%s: %s", column->group, column->heading);
}

const char *sup_document_markdown(sup_arena *arena, const sup_plan *plan,
                                  const sup_provenance *provenance) {
    static const sup_style style = {
        sup_escape_markdown, "", "e", "", "\u00B1", " [", "]", "**", "**"};
    sup_sheet table = sup_sheet_create(arena, plan, &style);
    sup_text text = sup_text_create(arena);
    size_t *widths = SUP_NEW(arena, size_t, table.column_count);
    for (size_t c = 0; c < table.column_count; c++)
        widths[c] = sup_size_max(3, widest(&table, c, markdown_heading(arena, &table.columns[c])));
    for (size_t line = 0; line < table.row_count + 2; line++) {
        for (size_t c = 0; c < table.column_count; c++) {
            const sup_sheet_column *column = &table.columns[c];
            sup_text_add(&text, c ? " | " : "| ");
            if (line == 1) {
                add_rule(&text, widths[c] - 1);
                sup_text_add(&text, column->group ? ":" : "-");
            } else {
                add_padded(&text, column,
                           line ? column->cells[line - 2] : markdown_heading(arena, column),
                           widths[c]);
            }
        }
        sup_text_add(&text, " |\n");
    }
    sup_text_print(&text, "\n%s%s", table.caption, table.caption[0] ? "\n\n" : "");
    for (size_t i = 0; i < table.footnote_count; i++)
        sup_text_print(&text, "-%s %s\n", table.footnotes[i].mark, table.footnotes[i].text);
    if (provenance->reference)
        sup_text_print(&text, "- Reference: %s\n",
                       sup_escape_markdown(arena, provenance->reference));
    // An indented block is literal whatever it holds.
    sup_text_print(&text, "- Supple %s on %s\n\nMade by\n\n    %s\n", sup_version(),
                   sup_escape_markdown(arena, provenance->hardware),
                   sup_escape_terminal(arena, provenance->command));
    return text.data;
}

static void add_latex_groups(sup_text *text, const sup_sheet *table) {
    sup_text rules = sup_text_create(text->arena);
    for (size_t c = 0, span; c < table->column_count; c += span) {
        span = sup_sheet_span(table, c);
        sup_text_add(text, c ? " & " : "");
        if (!table->columns[c].group)
            continue;
        sup_text_print(text, "\\multicolumn{%zu}{c}{%s}", span, table->columns[c].group);
        sup_text_print(&rules, "\\cmidrule(lr){%zu-%zu}", c + 1, c + span);
    }
    sup_text_print(text, " \\\\\n%s\n", rules.data);
}

// A box of no width, so that a long cause does not stretch the table.
static void add_latex_note(sup_text *text, const sup_sheet *table, const char *mark,
                           const char *note) {
    sup_text_print(text,
                   "\\multicolumn{%zu}{l}{\\makebox[0pt][l]{\\parbox[t]{0.8\\linewidth}"
                   "{\\footnotesize %s%s}}} \\\\\n",
                   table->column_count, mark, note);
}

const char *sup_document_latex(sup_arena *arena, const sup_plan *plan,
                               const sup_provenance *provenance) {
    static const sup_style style = {sup_escape_latex,      "$",  " \\times 10^{", "}$", "$\\pm$",
                                    "\\textsuperscript{[", "]}", "\\emph{",       "}"};
    sup_sheet table = sup_sheet_create(arena, plan, &style);
    sup_text text = sup_text_create(arena);
    sup_text_print(&text, "%% %s\n%% Supple %s on %s\n%% Needs \\usepackage{booktabs}.\n",
                   sup_escape_terminal(arena, provenance->command), sup_version(),
                   sup_escape_terminal(arena, provenance->hardware));
    sup_text_add(&text, "\\begin{tabular}{");
    for (size_t c = 0; c < table.column_count; c++)
        sup_text_add(&text, table.columns[c].group ? "r" : "l");
    sup_text_add(&text, "}\n\\toprule\n");
    if (table.has_headings)
        add_latex_groups(&text, &table);
    for (size_t line = 0; line <= table.row_count; line++) {
        for (size_t c = 0; c < table.column_count; c++) {
            const char *cell =
                line ? table.columns[c].cells[line - 1] : sup_sheet_heading(&table, c);
            sup_text_print(&text, "%s%s", c ? " & " : "", cell);
        }
        sup_text_add(&text, line ? " \\\\\n" : " \\\\\n\\midrule\n");
    }
    sup_text_add(&text, "\\bottomrule\n");
    if (table.caption[0])
        add_latex_note(&text, &table, "", table.caption);
    for (size_t i = 0; i < table.footnote_count; i++)
        add_latex_note(&text, &table, table.footnotes[i].mark, table.footnotes[i].text);
    sup_text_add(&text, "\\end{tabular}\n");
    return text.data;
}
