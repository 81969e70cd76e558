<?php
// An exit ends the shutdown functions, but not the recording.

namespace App;

register_shutdown_function(function () {
    exit('first');
});
register_shutdown_function(function () {
    echo 'never';
});
header('Location: /elsewhere');
exit;
