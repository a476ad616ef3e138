// Events on their way to Python. Streamlit may drop a trigger when runs overlap, so each event is
// numbered and sent again until Python reports it applied.

const RESEND_MS = 2500;

export class EventQueue {
  sender = Math.random().toString(36).slice(2);
  count = 0;
  waiting = [];

  send(event) {
    this.waiting.push({ ...event, number: ++this.count });
    this.resendAfter = RESEND_MS;
    this.flush();
  }

  acknowledge(applied, trigger) {
    this.trigger = trigger;
    this.waiting = this.waiting.filter((event) => event.number > (applied[this.sender] ?? 0));
  }

  // Sending restarts the page's run, so a slow run must be given longer each time or it would never end.
  resendIfLate() {
    if (this.waiting.length && performance.now() - this.sentAt > this.resendAfter) {
      this.resendAfter *= 2;
      this.flush();
    }
  }

  flush() {
    this.sentAt = performance.now();
    this.trigger("batch", { sender: this.sender, events: this.waiting });
  }
}
