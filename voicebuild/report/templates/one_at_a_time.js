// Starting one player stops the others. `play` does not bubble, so listen while it is captured.
document.addEventListener("play", (event) => {
  for (const audio of document.querySelectorAll("audio")) if (audio !== event.target) audio.pause();
}, true);
