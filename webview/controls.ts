// Every control of the panel. The UI toolkit is archived upstream, so no other file may import it.
import {
  Button,
  Dropdown,
  Option,
  TextField,
  provideVSCodeDesignSystem,
  vsCodeButton,
  vsCodeDropdown,
  vsCodeOption,
  vsCodeTextField,
} from '@vscode/webview-ui-toolkit';
import { chooseOne, html } from './dom';

provideVSCodeDesignSystem().register(vsCodeButton(), vsCodeDropdown(), vsCodeOption(), vsCodeTextField());

const MOST_IN_A_SWITCH = 4;

export function button(text: string, onPress: () => void): HTMLElement & { disabled: boolean } {
  const control = new Button();
  control.setAttribute('appearance', 'secondary');
  control.textContent = text;
  control.addEventListener('click', () => {
    if (!control.disabled) onPress();
  });
  return control;
}

export function searchBox(label: string, initial: string, onType: (text: string) => void): HTMLElement {
  const control = new TextField();
  control.placeholder = label;
  control.setAttribute('aria-label', label);
  control.value = initial;
  control.addEventListener('input', () => onType(control.value));
  return control;
}

/** `onEnter` gives back the text that it took. */
export function textBox(label: string, initial: string, onEnter: (text: string) => string): HTMLElement {
  const input = html('input', { type: 'text', 'aria-label': label, value: initial });
  input.addEventListener('change', () => (input.value = onEnter(input.value)));
  return input;
}

function segmentedSwitch(options: readonly string[], initial: number, onChoose: (index: number) => void): HTMLElement {
  const radios = options.map((text) => html('button', { type: 'button', role: 'radio' }, text));
  chooseOne(radios, 'aria-checked', initial, onChoose);
  return html('div', { class: 'switch', role: 'radiogroup' }, ...radios);
}

function dropdown(options: readonly string[], initial: number, onChoose: (index: number) => void): HTMLElement {
  const control = new Dropdown();
  // The toolkit sets this a frame later, which is too late to keep the focus through a redraw.
  control.tabIndex = 0;
  options.forEach((text, index) => {
    const option = new Option();
    option.textContent = option.title = text;
    option.setAttribute('value', String(index));
    option.toggleAttribute('selected', index === initial);
    control.append(option);
  });
  const longest = options.reduce((most, text) => Math.max(most, text.length), 0);
  control.style.width = `${longest + 7}ch`;
  control.addEventListener('change', () => onChoose(control.selectedIndex));
  return control;
}

function labelled(label: string, control: HTMLElement, after?: HTMLElement): HTMLElement {
  control.setAttribute('aria-label', label);
  return html('div', { class: 'field' }, html('span', { 'aria-hidden': true }, label), control, after);
}

/** A switch that shows every option, or a dropdown where there are too many for that. */
export function choice(
  label: string,
  options: readonly string[],
  initial: number,
  onChoose: (index: number) => void,
): HTMLElement {
  return labelled(label, (options.length <= MOST_IN_A_SWITCH ? segmentedSwitch : dropdown)(options, initial, onChoose));
}

export function slider(
  { label, min, max, step, initial }: { label: string; min: number; max: number; step: number; initial: number },
  format: (value: number) => string,
  onSlide: (value: number) => void,
): HTMLElement {
  const input = html('input', { type: 'range', min, max, step, value: initial });
  const reading = html('output', { 'aria-hidden': true });
  const show = (value: number): void => {
    reading.textContent = input.ariaValueText = format(value);
  };
  input.addEventListener('input', () => {
    show(input.valueAsNumber);
    onSlide(input.valueAsNumber);
  });
  show(initial);
  return labelled(label, input, reading);
}
