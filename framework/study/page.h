// An HTML page that needs no other file.
#ifndef SUP_STUDY_PAGE_H
#define SUP_STUDY_PAGE_H

#include "core/text.h"

// The page up to and with its heading, which is plain text.
sup_text sup_page_begin(sup_arena *arena, const char *heading);
const char *sup_page_end(sup_text *page);

#endif
