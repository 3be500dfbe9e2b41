// The `supple` program.
#include <stdio.h>

#include "supple/supple.h"

int main(void) { return puts(sup_version()) < 0; }
