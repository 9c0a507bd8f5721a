#pragma once

// A file of the editor's as an HTTP response.

#include "../backend.h"
#include "com.h"

namespace trimpot::gui {

/// The file, or the range of it that the request asks for, without which Chromium cannot seek in audio.
/// [main-thread]
ComPtr<IUnknown> respond(webview2::ICoreWebView2Environment10& environment,
                         webview2::ICoreWebView2WebResourceRequest& request,
                         const std::optional<WebviewResource>& file, const std::string& securityPolicy);

}  // namespace trimpot::gui
