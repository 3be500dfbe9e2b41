// A measured experiment, written out in each format.
#ifndef SUP_STUDY_DOCUMENTS_H
#define SUP_STUDY_DOCUMENTS_H

#include "study/gallery.h"
#include "study/provenance.h"

const char *sup_document_terminal(sup_arena *arena, const sup_plan *plan);
const char *sup_document_markdown(sup_arena *arena, const sup_plan *plan,
                                  const sup_provenance *provenance);
// A tabular, to \input into a document that uses booktabs.
const char *sup_document_latex(sup_arena *arena, const sup_plan *plan,
                               const sup_provenance *provenance);
// One page that needs no other file, no network and no script.
const char *sup_document_html(sup_arena *arena, const sup_plan *plan,
                              const sup_provenance *provenance, const sup_gallery *gallery);

#endif
