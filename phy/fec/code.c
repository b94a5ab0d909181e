#include "phy/fec/code.h"

#include <stdarg.h>
#include <stdio.h>

bool code_remark(struct code_remark *remark, const char *key, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(remark->message, sizeof remark->message, format, arguments);
    va_end(arguments);
    remark->key = key;
    return false;
}
