"use strict";

document.addEventListener("click", (event) => {
  const { confirm: question, fill, value } = event.target.dataset ?? {};
  if (question && !window.confirm(question)) event.preventDefault();
  if (fill) {
    const field = document.getElementById(fill);
    field.value = value;
    field.focus();
  }
});

window.addEventListener("load", () => {
  document.querySelector("form.edit [aria-invalid=true]")?.focus();
  if (new URLSearchParams(window.location.search).has("print")) window.print();
});
