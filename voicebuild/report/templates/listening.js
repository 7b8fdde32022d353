"use strict";
const element = (id) => document.getElementById(id);
const all = (selector) => [...document.querySelectorAll(selector)];
const test = JSON.parse(element("test").textContent);
const storageKey = `voicebuild-listening-${test.id}`;
const playButtons = all(".play");
const player = new Audio();
let state = restored() ?? newListener();
let heard = new Set();

function shuffled(items) {
  const result = [...items];
  for (let i = result.length - 1; i > 0; i--) {
    const j = Math.floor(Math.random() * (i + 1));
    [result[i], result[j]] = [result[j], result[i]];
  }
  return result;
}

// Each listener gets their own order of questions and their own choice of A and B.
function newListener() {
  const bytes = [...crypto.getRandomValues(new Uint8Array(5))];
  return {
    listener: bytes.map((byte) => byte.toString(16).padStart(2, "0")).join(""),
    trials: shuffled(test.trials).map(shuffled),
    answers: [],
    position: -1,
  };
}

function restored() {
  try {
    const stored = JSON.parse(localStorage.getItem(storageKey));
    return stored.trials.length === test.trials.length ? stored : null;
  } catch {
    return null;
  }
}

function show(position, takeFocus = true) {
  state.position = position;
  try {
    localStorage.setItem(storageKey, JSON.stringify(state));
  } catch {
    element("forgetful").hidden = false;
  }
  stop();
  const count = state.trials.length;
  const view = position < 0 ? "welcome" : position < count ? "trial" : "finished";
  for (const section of all("section")) section.hidden = section.id !== view;
  element("notice").textContent = element("saved").textContent = "";
  element("restart").hidden = true;
  if (view === "trial") {
    const answer = state.answers[position];
    heard = new Set(answer === undefined ? [] : playButtons);
    for (const button of playButtons) button.classList.toggle("heard", heard.has(button));
    for (const radio of all("input")) radio.checked = radio.value === String(answer);
    element("trial-heading").textContent = `Question ${position + 1} of ${count}`;
    element("progress").value = position;
  }
  if (takeFocus) element(`${view}-heading`).focus();
}

function stop() {
  player.pause();
  for (const button of playButtons) button.classList.remove("playing");
}

function play(button, side) {
  stop();
  element("notice").textContent = "";
  button.classList.add("playing");
  player.src = test.audio[state.trials[state.position][side]];
  player.onended = () => {
    stop();
    heard.add(button);
    button.classList.add("heard");
  };
  player.play().catch((error) => {
    if (error.name === "AbortError") return; // the listener started another clip
    stop();
    element("notice").textContent = "This browser cannot play the sound. Please try another.";
  });
}

function answer(event) {
  event.preventDefault();
  const unheard = playButtons.find((button) => !heard.has(button));
  const choice = document.querySelector("input:checked");
  if (unheard) {
    element("notice").textContent = `${unheard.textContent} to the end first.`;
  } else if (!choice) {
    element("notice").textContent = "Choose an answer first.";
  } else {
    state.answers[state.position] = test.kind === "mos" ? Number(choice.value) : choice.value;
    show(state.position + 1);
  }
}

function save() {
  const answers = state.answers.map((value, i) => ({ clips: state.trials[i], answer: value }));
  const sheet = JSON.stringify({ test: test.id, listener: state.listener, answers }, null, 1);
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([sheet], { type: "application/json" }));
  link.download = `answers-${state.listener}.json`;
  link.click();
  element("saved").textContent = `Look for ${link.download} among your downloads.`;
  // Offered only now, so that nobody wipes answers that are not in a file.
  element("restart").hidden = false;
}

playButtons.forEach((button, side) => (button.onclick = () => play(button, side)));
for (const button of all(".back")) button.onclick = () => show(state.position - 1);
for (const button of all(".save")) button.onclick = save;
element("form").onsubmit = answer;
element("start").onclick = () => show(0);
element("restart").onclick = () => {
  if (!confirm("Forget these answers and start again?")) return;
  state = newListener();
  show(-1);
};
show(state.position, false);
