<?php
// The status and the handler stay as they were.

namespace App;

set_exception_handler(function (\Throwable $error) {
    http_response_code(503);
    echo $error->getMessage();
});
apcu_entry('k', function () {
    throw new \RuntimeException('no database');
});
