#!/bin/sh
# Makes the samples again. FFmpeg packs them smaller than `simulate` does.
set -eu
cd "$(dirname "$0")"

film() {
    name=$1
    shift
    rm -f "$name.json"
    inktrace simulate "$@" -o "$name.avi"
    ffmpeg -v error -y -i "$name.avi" -c:v libx264 -preset slow -crf 25 -pix_fmt yuv420p \
        -movflags faststart "$name.mp4"
    rm "$name.avi"
}

film eternity 永 --scene gel --seed 1
film greeting 你好世界 --lang zh --scene grid --scene ballpoint --size 960x540
film mountain 山 --scene brush --scene desk --scene turned-180 --fps 15
python3 make_class.py

# What `live` and `serve` read before their first frame.
film warm-up 十 --scene quick --scene shake --size 320x240 --fps 10
mv warm-up.mp4 ../inktrace/live/data/
rm warm-up.json
