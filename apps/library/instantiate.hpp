// After this, the headers' lists of instances define what they had only declared.
#pragma once

#undef FERRODROP_INSTANCE
#define FERRODROP_INSTANCE template
// The declarations have set the visibility, which a class may not be given again.
#undef FERRODROP_API
#define FERRODROP_API
