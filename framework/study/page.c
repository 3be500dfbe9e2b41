// The head and the styles of a page.
#include "study/page.h"

#include "study/escape.h"
#include "study/plot.h"

static const char STYLES[] =
    ":root{color-scheme:light dark;--ink:#1c2128;--soft:#59636e;--line:#e3e7eb;--tint:#f5f7f9;"
    "--paper:#fff;--bad:#b3261e}\n"
    "@media(prefers-color-scheme:dark){:root{--ink:#e6e9ed;--soft:#9aa4af;--line:#2d333b;"
    "--tint:#1c2128;--paper:#14171b;--bad:#ff8a80}}\n"
    "body{max-width:66rem;margin:0 auto;padding:2.5rem 1.5rem 4rem;color:var(--ink);"
    "background:var(--paper);font:16px/1.55 system-ui,sans-serif}\n"
    "h1{font-size:1.8rem;line-height:1.2;margin:0 0 .75rem}\n"
    "h2{font-size:1.15rem;margin:2.5rem 0 .75rem}p{max-width:46rem}\n"
    ".wide{overflow-x:auto;margin-top:1.5rem}\n"
    "table{border-collapse:collapse;font-size:.9rem;font-variant-numeric:tabular-nums;"
    "border-block:2px solid var(--ink)}\n"
    "th,td{padding:.35rem .7rem;text-align:right;white-space:nowrap}th{font-weight:600}\n"
    "thead{border-bottom:1px solid var(--ink)}tbody tr:nth-child(even){background:var(--tint)}\n"
    ".prose th,.prose td{text-align:left;white-space:normal;vertical-align:top}\n"
    ".label{text-align:left}.first{padding-left:1.5rem}\n"
    ".group{text-align:center;background:linear-gradient(var(--soft),var(--soft)) no-repeat "
    "right .7rem bottom/calc(100% - 2.2rem) 1px}\n"
    "sup{line-height:0}.mark{color:var(--soft);margin-left:.15em}.failed{color:var(--bad)}\n"
    ".notes{list-style:none;padding:0}.notes,.soft{color:var(--soft);font-size:.85rem}\n"
    "dl{display:grid;grid-template-columns:max-content 1fr;gap:.4rem 1.5rem;font-size:.9rem}\n"
    "dt{color:var(--soft)}dd{margin:0;overflow-wrap:anywhere}\n"
    ".strip{margin:.9rem 0 0}.strip figcaption{font-weight:500}\n"
    ".strip img{display:block;width:100%;height:auto;border-radius:4px}\n"
    ".strip div{display:grid;grid-auto-flow:column;grid-auto-columns:1fr;text-align:center}\n"
    "code{background:var(--tint);padding:.1rem .3rem;border-radius:4px}\n";

sup_text sup_page_begin(sup_arena *arena, const char *heading) {
    sup_text page = sup_text_create(arena);
    const char *title = sup_escape_html(arena, heading);
    sup_text_print(&page,
                   "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
                   "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
                   "<title>%s</title>\n<style>\n%s%s</style>\n</head>\n<body>\n<h1>%s</h1>\n",
                   title, STYLES, sup_plot_styles, title);
    return page;
}

const char *sup_page_end(sup_text *page) {
    sup_text_add(page, "</body>\n</html>\n");
    return page->data;
}
