// Sends a form marked data-progress in the background, to show how much of its files has gone.
document.addEventListener("submit", (event) => {
  const form = event.target;
  const panel = form.querySelector("[data-progress]");
  if (!panel || event.defaultPrevented) return;
  event.preventDefault();
  const [bar, errors] = [panel.querySelector("progress"), panel.querySelector("[role=alert]")];
  const request = new XMLHttpRequest();
  request.open("POST", event.submitter?.dataset.receiver ?? panel.dataset.progress);
  request.setRequestHeader("X-CSRFToken", form.csrfmiddlewaretoken.value);
  request.setRequestHeader("Accept-Language", document.documentElement.lang);
  request.responseType = "json";
  request.upload.onprogress = ({ loaded, total }) => (bar.value = loaded / total);
  request.onloadend = () => {
    if (request.status === 201) return location.assign(request.response.page);
    errors.textContent = request.response ? Object.values(request.response).flat().join(" ") : panel.dataset.failed;
    [form.ariaBusy, bar.hidden] = [null, true];
  };
  [errors.textContent, bar.hidden, bar.value] = ["", false, 0];
  request.send(new FormData(form));
});
