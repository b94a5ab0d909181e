#pragma once

#define LINKSIM_VERSION "0.1.0"
